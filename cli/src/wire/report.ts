// Prints what `mortise wire` found and chose.
import { groupBy, pathBack } from '../collections';
import { colors } from '../terminal';
import { plural } from '../text';
import type { Finding, WireOptions } from './model';
import type { Plan } from './plan';
import { locationOf } from './symbols';

/** Errors that one line mends are printed together, with that line once. */
export function formatErrors(errors: readonly Finding[], { base }: WireOptions): string {
  const groups = groupBy<unknown, Finding>(errors, (error) => [error.line ?? error]);
  const paragraphs = [...groups.values()].map((group) => {
    const { remedy, line } = group[0];
    return [
      ...group.map(({ at, message }) => `${colors.cyan(locationOf(at))} ${colors.red('error')} ${message}`),
      ...(remedy ? [`  ${remedy}`] : []),
      ...(line ? [`    ${colors.green(line)}`] : []),
    ].join('\n');
  });
  const hint = base ? '' : '\nA base is a file with `export const base = new Container()…`. Name it with --base.';
  return [...paragraphs, `${plural(errors.length, 'error')}. Nothing was written.${hint}`].join('\n\n');
}

/** A heading, and its items in lines of at most 100 characters. */
function section(heading: string, items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const item of items.map((each, i) => (i < items.length - 1 ? `${each},` : each))) {
    if (lines.length > 0 && lines.at(-1)!.length + item.length < 100) lines[lines.length - 1] += ` ${item}`;
    else lines.push(`  ${item}`);
  }
  return items.length > 0 ? [colors.bold(`${heading} (${items.length})`), ...lines] : [];
}

function noteSection(heading: string, notes: readonly Finding[]): string[] {
  const lines = notes.map(({ at, message }) => `  ${colors.cyan(locationOf(at))} ${message}`);
  return notes.length > 0 ? [colors.bold(`${heading} (${notes.length})`), ...lines] : [];
}

export function formatChoices(
  { registrations, scoped, skipped, leftEmpty, chosenByName }: Plan,
  options: WireOptions,
): string[] {
  const keys = registrations.map(({ provider }) => provider.key);
  const scopedLines = keys
    .filter((key) => scoped.has(key))
    .map((key) => {
      const [, ...needs] = pathBack(scoped, key);
      const shown = needs.length > 4 ? [needs[0], '…', needs.at(-1)] : needs;
      return `  ${key} ${colors.dim(needs.length > 0 ? `needs ${shown.join(' -> ')}` : 'matches --scoped')}`;
    });
  const unusedHooks = (['init', 'dispose'] as const)
    .filter((option) => options[option] && !registrations.some((each) => each[option]))
    .map(
      (option) => `${colors.yellow('warning')} No scanned service has the method of --${option} ${options[option]}.`,
    );
  return [
    ...section(
      'Singletons',
      keys.filter((key) => !scoped.has(key)),
    ),
    ...(scopedLines.length > 0 ? [colors.bold(`Scoped (${scopedLines.length})`), ...scopedLines] : []),
    ...section(
      'Skipped',
      skipped.map(({ name, reason }) => `${name} (${reason})`),
    ),
    ...noteSection('Left empty', leftEmpty),
    ...noteSection('Chosen by name among several', chosenByName),
    ...unusedHooks,
  ];
}

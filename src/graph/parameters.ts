// Holds parameter names against the wiring, which catches what types can't: two strings in the wrong order.
import { type Dependency, keyOf } from '../dependency.js';
import type { ContainerError } from '../errors.js';
import { nameOf } from '../keys.js';
import { knownNames } from '../link/lookup.js';
import type { Table } from '../link/table.js';
import { clip, fault, quote } from '../wording.js';
import type { Survey } from './survey.js';

function foldedName(need: Dependency | undefined): string | undefined {
  const key = need && keyOf(need);
  return key && (typeof key === 'symbol' ? key.description : nameOf(key))?.toLowerCase();
}

export function parameterMismatches(graph: Survey, errors: ContainerError[]): void {
  const folded = new Map<Table, Map<string | undefined, string | symbol>>();
  const keyNamed = (table: Table, name: string): string | symbol | undefined => {
    const strings = (): string[] => ['container', ...knownNames(table).filter((each) => typeof each === 'string')];
    if (!folded.has(table)) folded.set(table, new Map(strings().map((each) => [each.toLowerCase(), each])));
    return folded.get(table)?.get(name);
  };
  for (const { key, table, recipe } of graph.keys()) {
    const { provider } = recipe;
    if (recipe.kind !== 'service' || !provider || provider.reading.lenient) continue;
    if (recipe.options.checkNames === false) continue;
    const { parameters = [] } = provider.reading;
    parameters.forEach(({ name, rest }, i) => {
      // A minifier leaves names of one or two characters.
      if (!name || name.length < 3 || rest) return;
      const lower = name.toLowerCase();
      let what: string;
      let remedy: string;
      if (provider.takes === 'list') {
        const isNamed = (need: Dependency): boolean => foldedName(need) === lower;
        if (isNamed(provider.needs[i]) || isNamed(provider.names[i]) || !provider.needs.some(isNamed)) return;
        what = `is number ${i + 1}, but the entry of that name is number ${provider.needs.findIndex(isNamed) + 1}`;
        remedy = 'Reorder the inject list';
      } else {
        const meant = parameters.length === 1 && keyNamed(table, lower);
        if (!meant) return;
        what = 'is named after a key, but would get the whole deps object';
        remedy = `Write ({ ${clip(String(meant))} }) or the inject list ['${clip(String(meant))}']`;
      }
      const subject = `Parameter ${quote(name)} of ${quote(key)}`;
      errors.push(fault('PARAMETER_MISMATCH', [key], `${subject} ${what}`, `${remedy}, or set checkNames: false.`));
    });
  }
}

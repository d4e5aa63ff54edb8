import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { judge, parse, samplesOf } from './oracle.js';

const root = fileURLToPath(new URL('../../../node_modules', import.meta.url));

/** The JavaScript files of the installed packages, in a fixed order. */
export function corpusFiles(): string[] {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && /\.[cm]?js$/.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((file) => !file.startsWith(root + sep + '.'))
    .sort();
}

/** Compares the reader with acorn on every function and class of these files. */
export function survey(files: string[]) {
  const tally = () => ({ total: 0, read: 0 });
  const shares = { all: tally(), classes: tally(), minified: tally() };
  const wrong: string[] = [];
  const unread: string[] = [];
  let parsed = 0;
  for (const file of files) {
    const program = readFileSync(file, 'utf8');
    const tree = tryParse(program, 'module') ?? tryParse(program, 'script');
    if (!tree) continue;
    parsed++;
    const minified = program.length / program.split('\n').length > 500;
    for (const sample of samplesOf(program, tree)) {
      const verdict = judge(sample);
      if (verdict !== 'read')
        (verdict === 'unread' ? unread : wrong).push(`${verdict} in ${file}: ${sample.source.slice(0, 200)}`);
      for (const share of [
        shares.all,
        sample.expected.form === 'class' && shares.classes,
        minified && shares.minified,
      ]) {
        if (!share) continue;
        share.total++;
        if (verdict === 'read') share.read++;
      }
    }
  }
  return { files: files.length, parsed, shares, wrong, unread };
}

function tryParse(program: string, sourceType: 'script' | 'module') {
  try {
    return parse(program, sourceType);
  } catch {
    return undefined;
  }
}

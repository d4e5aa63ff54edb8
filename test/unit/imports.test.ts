// Holds the shape that docs/architecture.md describes: imports point one way, and no files import each other at run time.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, it } from 'vitest';
import { components } from '../../src/graph/components.js';

/** Each may import only from itself and from those before it. */
const ORDER = [
  ...['base', 'providers', 'registry', 'bindings', 'graph', 'scope', 'disposal', 'resolution', 'plans', 'lifecycle'],
  ...['operations', 'helpers.ts', 'container.ts', 'isolate', 'index.ts', 'compile', 'http', 'node'],
];

const source = new URL('../../src/', import.meta.url);
const files = readdirSync(source, { recursive: true })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => file.endsWith('.ts'));

const imports = files.flatMap((from) =>
  Array.from(
    readFileSync(new URL(from, source), 'utf8').matchAll(/^(?:import|export)( type)? [^;]*? from '(\.[^']+)\.js';/gm),
    ([, type, path]) => ({ from, to: posix.join(posix.dirname(from), `${path}.ts`), isTypeOnly: !!type }),
  ),
);

const folderOf = (file) => file.split('/')[0];

// src/types has no run-time code, and names `Container` as `Container` names it.
const isCompileTime = (file) => folderOf(file) === 'types';

it('finds the imports, and knows every folder', () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(files.filter((file) => !isCompileTime(file) && !ORDER.includes(folderOf(file)))).toEqual([]);
});

it('lets a folder import only from those before it', () => {
  const rank = (file) => ORDER.indexOf(folderOf(file));
  const wrongWay = imports.filter(({ from, to }) => !isCompileTime(from) && rank(to) > rank(from));
  expect(wrongWay).toEqual([]);
});

it('imports only types from src/types', () => {
  expect(imports.filter(({ to, isTypeOnly }) => isCompileTime(to) && !isTypeOnly)).toEqual([]);
});

it('has no cycle of run-time imports', () => {
  const successors = files.map((file) =>
    imports.filter(({ from, isTypeOnly }) => from === file && !isTypeOnly).map(({ to }) => files.indexOf(to)),
  );
  const cycles = components(successors).filter((group) => group.length > 1);
  expect(cycles.map((group) => group.map((number) => files[number]))).toEqual([]);
});

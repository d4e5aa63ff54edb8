import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';

export const COMPILED = 'compiled.json';

const PARAMETERS = ['exports', 'exportName', 'exportAll', 'import', 'dynamic_import', 'import_meta'].map(
  (name) => `__vite_ssr_${name}__`,
);

/** Each compiled file as a function, so that it is parsed once however often it is evaluated. */
export function readModules() {
  const { instrumented, plain } = JSON.parse(readFileSync(COMPILED, 'utf8'));
  const wrap = (code, filename) =>
    runInThisContext(`(async (${PARAMETERS}) => {'use strict';${code}\n})`, { filename });
  const wrapAll = (files) => new Map(Object.entries(files).map(([file, code]) => [file, wrap(code, file)]));
  return { instrumented: wrapAll(instrumented), plain: wrapAll(plain) };
}

/** Evaluates modules afresh, so that no mutant meets the state that another left. */
export class Loader {
  #loaded = new Map();

  constructor(modules, packages) {
    this.modules = modules;
    this.packages = packages;
  }

  reset() {
    this.#loaded.clear();
  }

  async load(file) {
    if (this.#loaded.has(file)) return this.#loaded.get(file);
    const exports = {};
    this.#loaded.set(file, exports);
    const exportName = (name, get) => Object.defineProperty(exports, name, { get, enumerable: true });
    const exportAll = (other) => Object.keys(other).forEach((name) => exportName(name, () => other[name]));
    const importFrom = (specifier) => this.#import(specifier, file);
    const meta = { url: pathToFileURL(file).href };
    await this.modules.get(file)(exports, exportName, exportAll, importFrom, importFrom, meta);
    return exports;
  }

  async #import(specifier, importer) {
    if (specifier === 'mortise-di') return this.load('src/index.ts');
    if (!specifier.startsWith('.')) return this.packages[specifier] ?? import(specifier);
    return this.load(posix.join(posix.dirname(importer), specifier).replace(/\.js$/, '.ts'));
  }
}

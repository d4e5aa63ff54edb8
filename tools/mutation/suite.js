import * as asyncHooks from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import { expect, expectTypeOf, vi } from 'vitest';
import { Loader } from './modules.js';

// The quick tests use no timers, so a hang is counted in turns of the event loop, whatever the machine's load.
const MAX_TURNS = 2000;

// Node 20 keeps every storage that has run until it is disabled, and each one slows every promise.
const storages = new Set();
class AsyncLocalStorage extends asyncHooks.AsyncLocalStorage {
  run(...args) {
    storages.add(this);
    return super.run(...args);
  }
}

function withEach(declare) {
  const each = (cases) => (name, body) => {
    const spread = cases.every(Array.isArray);
    cases.forEach((item, index) => declare(`${name} [${index}]`, () => (spread ? body(...item) : body(item))));
  };
  return Object.assign(declare, { each });
}

/** One evaluation of the source and of test files, with Vitest's own `expect` and `vi.fn`. */
export class Suite {
  #files = new Map();
  #titles = [];
  #tests;

  constructor(modules) {
    const describe = withEach((name, body) => {
      this.#titles.push(name);
      body();
      this.#titles.pop();
    });
    const it = withEach((name, body) => this.#tests.push({ name: [...this.#titles, name].join(' > '), body }));
    const vitest = { describe, it, expect, expectTypeOf, vi: { fn: vi.fn, resetModules: () => this.loader.reset() } };
    this.loader = new Loader(modules, { vitest, 'node:async_hooks': { ...asyncHooks, AsyncLocalStorage } });
  }

  async testsOf(file) {
    if (!this.#files.has(file)) {
      this.#files.set(file, (this.#tests = []));
      await this.loader.load(file);
    }
    return this.#files.get(file);
  }
}

/** Says why an action failed, if it did. As in Vitest, an error that nothing handles is a failure. */
export async function failureOf(action) {
  let failure;
  let done = false;
  const fail = (error) => (failure ??= error instanceof Error ? String(error.message) : 'Threw a non-error.');
  process.on('unhandledRejection', fail);
  (async () => action())()
    .catch(fail)
    .finally(() => (done = true));
  for (let turn = 0; turn < MAX_TURNS && !done; turn++) await setImmediate();
  process.off('unhandledRejection', fail);
  for (const storage of storages) storage.disable();
  storages.clear();
  return done ? failure : 'Never finished.';
}

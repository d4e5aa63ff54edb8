// A Stryker test runner that keeps the compiled tests in one process: starting Vitest costs far more than they do.
import { relative } from 'node:path';
import { INSTRUMENTER_CONSTANTS } from '@stryker-mutator/api/core';
import { declareClassPlugin, PluginKind } from '@stryker-mutator/api/plugin';
import { DryRunStatus, MutantRunStatus, TestStatus } from '@stryker-mutator/api/test-runner';
import { readKillers } from './history.js';
import { readModules } from './modules.js';
import { failureOf, Suite } from './suite.js';

const stryker = (globalThis[INSTRUMENTER_CONSTANTS.NAMESPACE] ??= {});

/** Tests of thousands of services would take most of every survivor's time. */
const OF_SIZE = /\d,000/;

class InProcessRunner {
  /** When each test last killed a mutant. Neighbouring mutants tend to fall to the same test. */
  #lastKill = new Map();
  #kills = 0;
  #killersOf = readKillers();

  capabilities() {
    return { reloadEnvironment: true };
  }

  async init() {
    const { instrumented, plain } = readModules();
    this.instrumented = instrumented;
    this.plain = plain;
    this.tests = new Map();
    const suite = new Suite(plain);
    for (const file of [...plain.keys()].filter((file) => file.endsWith('.test.ts'))) {
      (await suite.testsOf(file)).forEach(({ name }, index) => {
        const id = String(this.tests.size);
        if (!OF_SIZE.test(name)) this.tests.set(id, { id, file, index, name });
      });
    }
  }

  async dryRun() {
    const coverage = (stryker.mutantCoverage = { static: {}, perTest: {} });
    const modules = new Map([...this.plain, ...this.instrumented]);
    await new Suite(modules).loader.load('src/index.ts');
    const tests = [];
    // Each test is run alone, as it may be for a mutant. What its file does on loading counts as covered by it.
    for (const test of this.tests.values()) {
      const suite = new Suite(modules);
      await suite.loader.load('src/index.ts');
      stryker.currentTestId = test.id;
      const start = performance.now();
      const failureMessage = await this.#run(suite, test);
      const timeSpentMs = performance.now() - start;
      stryker.currentTestId = undefined;
      const status = failureMessage === undefined ? TestStatus.Success : TestStatus.Failed;
      tests.push({ id: test.id, name: test.name, fileName: test.file, status, failureMessage, timeSpentMs });
    }
    return { status: DryRunStatus.Complete, tests, mutantCoverage: coverage };
  }

  async mutantRun({ activeMutant, sandboxFileName, testFilter = [...this.tests.keys()], hitLimit }) {
    const file = relative('.', sandboxFileName).replaceAll('\\', '/');
    const ids = this.#likeliestFirst(testFilter, this.#killersOf(file, activeMutant));
    Object.assign(stryker, { activeMutant: activeMutant.id, hitCount: 0, hitLimit });
    // Instrumented code is slow, so every other file runs as it was written.
    const modules = new Map(this.plain).set(file, this.instrumented.get(file));
    const suite = new Suite(modules);
    for (const [position, id] of ids.entries()) {
      const failureMessage = await this.#run(suite, this.tests.get(id));
      if (stryker.hitCount > hitLimit) return { status: MutantRunStatus.Timeout, reason: 'Hit limit reached.' };
      if (failureMessage === undefined) continue;
      // A test that depends on the garbage collector can fail by chance, so a kill must be repeated.
      if ((await this.#run(new Suite(modules), this.tests.get(id))) === undefined) continue;
      this.#lastKill.set(id, ++this.#kills);
      return { status: MutantRunStatus.Killed, killedBy: [id], failureMessage, nrOfTests: position + 1 };
    }
    return { status: MutantRunStatus.Survived, nrOfTests: ids.length };
  }

  #likeliestFirst(ids, killers) {
    const rank = (id) => {
      const at = killers.indexOf(this.tests.get(id).name);
      return at < 0 ? (this.#lastKill.get(id) ?? 0) : this.#kills + killers.length - at;
    };
    const ranks = new Map(ids.map((id) => [id, rank(id)]));
    return ids.toSorted((a, b) => ranks.get(b) - ranks.get(a));
  }

  #run(suite, { file, index }) {
    return failureOf(async () => (await suite.testsOf(file))[index].body());
  }
}

export const strykerPlugins = [declareClassPlugin(PluginKind.TestRunner, 'in-process', InProcessRunner)];

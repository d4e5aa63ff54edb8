import { time } from './clock.js';
import { scenarios } from './scenarios.js';

const BATCH_NANOSECONDS = 8e6;
const WARM_PASSES = 3;
const WARM_BATCHES = 4;

/** One library, in one idiom, inside its own process. */
export class Subject {
  #library;
  #prepared = new Map();

  static async load({ module, options }) {
    const { default: create } = await import(`../libraries/${module}.js`);
    return new Subject(await create(options));
  }

  constructor(library) {
    this.#library = library;
  }

  /** The names of the scenarios that this library can run. */
  supported() {
    return Object.keys(scenarios).filter((name) => this.#library[scenarios[name].needs]);
  }

  async check(name) {
    await this.#get(name).check();
  }

  /** Checks and warms every scenario, wanted or not, so that the library's call sites have seen many classes. */
  async warm(wanted) {
    const names = this.supported().filter((name) => !scenarios[name].ownProcess || wanted.includes(name));
    for (const name of names) await this.check(name);
    for (let pass = 0; pass < WARM_PASSES; pass++) {
      for (const name of names) {
        const scenario = this.#get(name);
        if (scenario.run) await this.#calibrate(scenario);
        else if (!scenarios[name].last) await scenario.measure();
      }
    }
  }

  /** One batch: nanoseconds an operation under the scenario's name, or the scenario's own figures. */
  async sample(name) {
    const scenario = this.#get(name);
    return scenario.run ? { [name]: (await this.#batch(scenario)) / scenario.count } : scenario.measure();
  }

  #get(name) {
    if (!this.#prepared.has(name)) this.#prepared.set(name, { count: 1, ...scenarios[name].prepare(this.#library) });
    return this.#prepared.get(name);
  }

  #batch({ setUp, run, count }) {
    setUp?.(count);
    return time(() => run(count));
  }

  /** Runs the scenario for a few batches' time, and sizes its batch on the way. */
  async #calibrate(scenario) {
    for (let spent = 0; spent < WARM_BATCHES * BATCH_NANOSECONDS;) {
      const elapsed = await this.#batch(scenario);
      spent += elapsed;
      scenario.count = Math.ceil(scenario.count * Math.min(4, BATCH_NANOSECONDS / elapsed));
    }
  }
}

import { time } from './clock.js';
import { scenarios } from './scenarios.js';

const BATCH_NANOSECONDS = 8e6;
const WARM_PASSES = 3;
const WARM_BATCHES = 4;
const MOST_WARM_BATCHES = 16;
const WARM_OPERATIONS = 3000;
const SET_UP_AT_ONCE = 8;

/** One library, in one idiom, inside its own process. */
export class Subject {
  #library;
  #contestant;
  #prepared = new Map();

  static async load(contestant) {
    const { default: create } = await import(`../libraries/${contestant.module}.js`);
    return new Subject(await create(contestant.options), contestant);
  }

  constructor(library, contestant) {
    this.#library = library;
    this.#contestant = contestant;
  }

  /** The names of the scenarios that this library can run. */
  supported() {
    const { skips = [] } = this.#contestant;
    return Object.keys(scenarios).filter((name) => this.#library[scenarios[name].needs] && !skips.includes(name));
  }

  async check(name) {
    await this.#get(name).check();
  }

  /** Checks and warms every scenario, wanted or not, so that the library's call sites have seen many classes. */
  async warm(wanted) {
    const names = this.supported().filter((name) => {
      const { ownProcess, unwarmed } = scenarios[name];
      return !unwarmed && (!ownProcess || wanted.includes(name));
    });
    for (const name of names) await this.check(name);
    for (let pass = 0; pass < WARM_PASSES; pass++) {
      for (const name of names) {
        const scenario = this.#get(name);
        if (scenario.run) await this.#calibrate(scenario, wanted.includes(name));
        else await scenario.measure();
      }
    }
  }

  /** One batch: nanoseconds an operation under the scenario's name, or the scenario's own figures. */
  async sample(name) {
    const scenario = this.#get(name);
    return scenario.run ? { [name]: (await this.#batch(scenario)) / scenario.count } : scenario.measure();
  }

  #get(name) {
    if (!this.#prepared.has(name))
      this.#prepared.set(name, { count: 1, ...scenarios[name].prepare(this.#library, this.#contestant) });
    return this.#prepared.get(name);
  }

  async #batch({ setUp, run, count }) {
    if (!setUp) return time(() => run(count));
    // A few at a time, or the timed part would pay for copying a pile of prepared containers at each collection.
    let elapsed = 0;
    for (let left = count; left > 0; left -= SET_UP_AT_ONCE) {
      const few = Math.min(left, SET_UP_AT_ONCE);
      setUp(few);
      elapsed += await time(() => run(few));
    }
    return elapsed;
  }

  /**
   * Runs the scenario for a few batches' time, and sizes its batch on the way. V8 optimises by the count of calls,
   * so a slow scenario that will be timed goes on for longer.
   */
  async #calibrate(scenario, willBeTimed) {
    let batches = 0;
    let operations = 0;
    while (batches < WARM_BATCHES || (willBeTimed && operations < WARM_OPERATIONS && batches < MOST_WARM_BATCHES)) {
      const share = (await this.#batch(scenario)) / BATCH_NANOSECONDS;
      batches += share;
      operations += scenario.count;
      scenario.count = Math.ceil(scenario.count * Math.min(4, 1 / share));
    }
  }
}

import { AsyncLocalStorage } from 'node:async_hooks';
import { ensure, turn } from '../../support/calls';
import { INTERPRETER, withExecutor } from '../../support/executors';
import { Coverage } from '../../support/property';
import { Overlapping } from './overlapping';

/** Stands in for fast-check's scheduler, which can't be replayed: it ends pauses in an order that a seed fixes. */
class SeededScheduler {
  pauses = [];
  pausesEnded = 0;

  constructor(seed) {
    this.state = seed;
  }

  schedule() {
    return new Promise((resolve) => this.pauses.push(resolve));
  }

  count() {
    return this.pauses.length;
  }

  async waitNext() {
    this.pausesEnded++;
    this.state = (this.state * 75 + 74) % 65_537;
    this.pauses.splice(this.state % this.pauses.length, 1)[0]();
    await turn();
  }
}

/** Logs each event under the call in whose async context it happens, and with the step and pause that it follows. */
class Logging extends Overlapping {
  context = new AsyncLocalStorage();
  logs = [[]];

  constructor(coverage, scheduler) {
    super(coverage, scheduler);
    this.recorder.log = (event) => {
      const log = this.context.getStore() ?? this.logs[0];
      log.push(`${event} [call ${this.logs.indexOf(log)}, step ${this.recorder.now}, pause ${scheduler.pausesEnded}]`);
    };
  }

  request(container, step) {
    this.logs.push([]);
    return this.context.run(this.logs.at(-1), () => super.request(container, step));
  }
}

/**
 * Runs overlapping calls twice, first with plans off. The reference leaves open the order of builds, how far a failing
 * call gets and which of its errors it gives. None of these may depend on how a service is built.
 * The number of microtasks that a call takes may, so the order is compared within each call, and not between calls.
 */
export class SameAsInterpreter {
  constructor(coverage) {
    this.coverage = coverage;
  }

  async logOf(scenario, coverage) {
    const harness = new Logging(coverage, new SeededScheduler(scenario.order));
    // No step may land between two microtasks.
    const steps = scenario.steps.map((step) => (step.pause === 1 ? { ...step, pause: 2 } : step));
    try {
      await harness.run({ ...scenario, steps });
    } finally {
      this.doing = harness.doing;
      harness.context.disable();
    }
    // The first log has the events of no call: how calls end, and the disposers of scopes that end side by side.
    const [others, ...calls] = harness.logs;
    return [...calls.flat(), ...others.sort()];
  }

  async run(scenario) {
    const expected = await withExecutor(INTERPRETER, () => this.logOf(scenario, new Coverage()));
    const actual = await this.logOf(scenario, this.coverage);
    this.doing = 'the comparison';
    const at = [...expected, undefined].findIndex((event, i) => event !== actual[i]);
    const from = (log) => log.slice(Math.max(0, at - 2), at + 4).join('; ');
    ensure(at < 0, () => `the interpreter gave ${from(expected)}\nbut plans gave ${from(actual)}`);
  }
}

import { RandomChoices, Scenarios, weighted } from '../support/random';

const STEPS = weighted({ withScope: 10, start: 4, dispose: 2, createScope: 3, resolve: 2, release: 2, recover: 1 });
const DURATIONS = [0, 10, 10, 20, 30, 50, 80, 200, 7_000];
const WAITS = [0, 0, 0, 3, 13, 13, 41, 107, 1_003, 12_007];
const DEADLINES = [0, 5, 15, 25, 45, 95, 305, 9_005];

/** Draws one scenario. Each has its own odds, so that some are calm, and in others much goes wrong at once. */
class Generator extends RandomChoices {
  failures = this.pick([0, 0, 6, 20, 35]);
  hangs = this.pick([0, 0, 6, 20]);
  slowness = this.pick([20, 60, 90]);
  deadlines = this.pick([0, 50, 90]);
  tenants = this.pick([0, 0, 1, 2]);
  buildLimits = this.pick([0, 0, 0, 0, 25]);
  /** Requests dominate in some scenarios, and scopes that are left open in others. */
  steps = [
    ...STEPS,
    ...weighted(
      this.pick([{}, { withScope: 20 }, { createScope: 30, release: 20 }, { createScope: 12, withScope: 6 }]),
    ),
  ];
  services = [];

  action(percent = 100) {
    if (!this.chance(percent)) return undefined;
    const stuck = this.flag(this.hangs);
    const ms = !stuck && this.chance(this.slowness) ? this.pick(DURATIONS) : undefined;
    return { ms, stuck, fails: this.flag(this.failures) };
  }

  visibleFrom(home) {
    return this.services.filter((service) => service.home === 0 || service.home === home);
  }

  service(lifetime, home) {
    const key = `${{ singleton: 's', scoped: 'r', transient: 't' }[lifetime]}${this.services.length}`;
    const isSingleton = lifetime === 'singleton';
    const candidates = this.visibleFrom(home).filter((other) => lifetime === 'scoped' || other.lifetime !== 'scoped');
    const needs = candidates.filter(() => this.chance(200 / (candidates.length + 3))).map((other) => other.key);
    const build = this.chance(50) ? this.action() : {};
    const isAsync = build.ms !== undefined || build.stuck;
    return {
      key,
      lifetime,
      home,
      needs,
      lazyNeed: candidates.length > 0 && this.chance(10) ? this.pick(candidates).key : undefined,
      takesContainer: this.flag(isSingleton ? 10 : 0),
      build,
      looksAsync: this.flag(isAsync ? 0 : 8),
      buildLimit: isAsync && this.chance(this.buildLimits) ? this.pick(DEADLINES) : undefined,
      start: this.action(isSingleton ? 50 : 0),
      heedsSignal: this.flag(isSingleton ? 25 : 0),
      stop: this.action(isSingleton ? 60 : 0),
      dispose: this.action(85),
      detected: this.flag(15),
      abort: this.chance(35) ? this.pick(['plain', 'unblocks']) : undefined,
    };
  }

  deadline() {
    if (!this.chance(this.deadlines)) return {};
    return { [this.pick(['timeout', 'timeout', 'abortAfter'])]: this.pick(DEADLINES) };
  }

  step(name = this.pick(this.steps), on = this.below(this.tenants + 1)) {
    const step = { do: name, on, wait: this.pick(WAITS) };
    const keys = this.visibleFrom(on).map(({ key }) => key);
    const key = this.pick(this.chance(60) ? keys.slice(-2) : keys);
    switch (name) {
      case 'start':
        return { ...step, ...this.deadline(), only: this.chance(20) ? [key] : undefined };
      case 'dispose': {
        const disposerTimeout = this.chance(this.deadlines) ? this.pick(DEADLINES) : undefined;
        return { ...step, ...this.deadline(), disposerTimeout, concurrent: this.flag(50), failed: this.flag(15) };
      }
      case 'withScope':
        return { ...step, key, work: this.action() };
      case 'recover':
        return step;
      default:
        return { ...step, key };
    }
  }

  /** A deadline that cuts a request off, while another scope is open. */
  busyShutdown() {
    const service = { ...this.service('scoped', 0), needs: [], build: {} };
    this.services.push(service);
    return [
      { ...this.step('createScope', 0), key: service.key },
      { ...this.step('withScope', 0), key: service.key, work: { stuck: true } },
      { ...this.step('dispose', 0), timeout: this.pick(DEADLINES), abortAfter: undefined },
    ];
  }

  scenario() {
    const add = (count, lifetimes, home) => {
      for (let i = 0; i < count; i++) this.services.push(this.service(this.pick(lifetimes), home));
    };
    add(1 + this.below(5), ['singleton', 'singleton', 'singleton', 'transient'], 0);
    for (let home = 1; home <= this.tenants; home++) add(1 + this.below(2), ['singleton'], home);
    add(this.pick([0, 1, 2, 3, 3]), ['scoped', 'scoped', 'transient'], 0);

    const steps = [];
    for (let on = 0; on <= this.tenants; on++) if (this.chance(80)) steps.push(this.step('start', on));
    steps.push(...this.several(this.below(7), () => this.step()));
    steps.push(...(this.chance(20) ? this.busyShutdown() : [this.step('dispose', 0)]));
    const observer = this.pick([undefined, undefined, undefined, 'present', 'present', 'begins', 'ends']);
    return { services: this.services, steps, observer };
  }
}

const REQUIRED = new Set(['do', 'key', 'lifetime', 'home']);

export const scenarios = new Scenarios(
  (random) => new Generator(random),
  (name) => REQUIRED.has(name),
);

import { RandomChoices, Scenarios, weighted } from '../support/random';
import { KEYS, SCOPE_VALUES, TAGS } from './scenario';

const STEPS = weighted({
  resolve: 16,
  resolveAsync: 22,
  callKept: 10,
  start: 4,
  validate: 1,
  createScope: 6,
  withScope: 4,
  supply: 4,
  register: 2,
  replace: 4,
  decorate: 3,
  override: 4,
  restore: 3,
  remove: 1,
  release: 6,
  fork: 1,
  import: 1,
  intercept: 1,
  dispose: 4,
  abort: 1,
  toggleOutage: 2,
  useDisposed: 1,
});
const RACY_STEPS = [...STEPS, ...weighted({ resolveAsync: 14, release: 4, override: 2, dispose: 3, abort: 1 })];
const PAUSES = [
  [0, 0, 0, 0, 1, 3],
  [0, 0, 1, 2, 3, 4],
  [0, 3, 4, 4, 5, 7],
];
const CHANGES = ['supply', 'replace', 'decorate', 'override', 'restore', 'remove', 'release'];
const KINDS = weighted({ cached: 11, transient: 5, value: 2, alias: 1, factory: 1 });
const STYLES = weighted({ list: 4, pattern: 4, opaque: 2, asks: 2 });
const FORMS = weighted({ key: 13, optional: 3, lazy: 4, tagged: 1 });

/** Draws one scenario. Each has its own odds, since uniformly random wiring is nearly always broken. */
class Generator extends RandomChoices {
  constructor(random, racy) {
    super(random);
    this.racy = racy;
    this.steps = racy ? RACY_STEPS : STEPS;
    this.pauses = this.pick(racy ? PAUSES : [[0]]);
    this.miswiring = this.pick([0, 0, 4, 30]);
    this.slowness = this.pick(racy ? [30, 50, 80] : [0, 25, 60]);
    this.failures = this.pick([0, 0, 20]);
    // Sound wiring needs only earlier keys, and the singletons come first.
    this.firstScoped = this.pick([1, 2, 3, 4, 6]);
    this.valuesUpFront = 70;
    this.valueNeeds = 20;
    this.styles = STYLES;
    this.kinds = KINDS;
    this.inits = 15;

    // Some kinds of fault take several rare things at once, so each gets scenarios of its own.
    const theme = this.below(10);
    if (theme === 0) {
      Object.assign(this, { firstScoped: 1, miswiring: 0, valuesUpFront: 15, valueNeeds: 40 });
      this.steps = [...this.steps, ...weighted({ supply: 40, resolveAsync: 20 })];
    } else if (theme === 1) {
      Object.assign(this, { firstScoped: this.pick([0, 6]), miswiring: 0, slowness: 80, valueNeeds: 0, cyclic: true });
      this.styles = weighted({ asks: 5, list: 1, pattern: 1, opaque: 1 });
    } else if (theme === 2) {
      // Late reads in scopes that are changed after they have built something.
      Object.assign(this, { firstScoped: 2, miswiring: 0, failures: 0, valueNeeds: 0, lazyKeys: [] });
      this.steps = weighted({ resolveAsync: 4, callKept: 8, intercept: 2, override: 2, release: 3, createScope: 1 });
    } else if (theme < 5) {
      // Plans build plain transient and scoped services that are asked for again and again, as in a server.
      Object.assign(this, { firstScoped: this.pick([0, 1, 2]), miswiring: 0, inits: 3, valuesUpFront: 95 });
      Object.assign(this, { slowness: this.pick([0, 0, 20]) });
      this.kinds = weighted({ cached: 8, transient: 10, value: 1, alias: 2 });
      this.styles = weighted({ list: 10, pattern: 10, opaque: 1, asks: 2 });
      this.steps = [...this.steps, ...weighted({ resolve: 25, serve: 60 })];
    }
  }

  anyKey() {
    if (this.lazyKeys?.length > 0) return this.pick(this.lazyKeys);
    return this.chance(10) ? this.pick(SCOPE_VALUES) : this.pick(KEYS);
  }

  timing() {
    return this.chance(this.slowness) ? this.pick(['async', 'promise']) : undefined;
  }

  needs(rank, count, forms = FORMS) {
    const needs = [];
    for (let i = 0; i < count; i++) {
      let form = this.lazyKeys && forms.includes('lazy') && this.chance(30) ? 'lazy' : this.pick(forms);
      let key;
      if (form === 'tagged') key = rank > 2 ? TAGS[0] : this.chance(this.miswiring) ? this.pick(TAGS) : undefined;
      else if (this.chance(this.miswiring)) key = this.anyKey();
      else if (rank >= this.firstScoped && this.chance(this.valueNeeds)) key = this.pick(SCOPE_VALUES);
      else if (this.cyclic && i > 0 && this.chance(50)) key = this.pick(KEYS);
      else if (form === 'lazy') key = KEYS[this.below(rank < this.firstScoped ? this.firstScoped : KEYS.length)];
      else if (rank > 0) key = KEYS[this.below(rank)];
      if (forms === FORMS && SCOPE_VALUES.includes(key) && !this.chance(this.valuesUpFront)) form = 'optional';
      if (key && form === 'lazy') this.lazyKeys?.push(key);
      if (key && !needs.some((need) => need.key === key)) needs.push({ form, key });
    }
    return needs;
  }

  spec(key = this.pick(KEYS)) {
    const rank = KEYS.indexOf(key);
    const kind = this.pick(this.kinds);
    const tag = this.chance(35) ? TAGS[rank > 2 ? 1 : 0] : undefined;
    if (kind === 'alias') {
      const needs = this.needs(rank, 1, ['key']);
      if (needs.length > 0) return { kind, key, needs, tag };
    }
    if (kind === 'value' || kind === 'alias') {
      return { kind: 'value', key, needs: [], tag, disposer: this.pick(['option', undefined]) };
    }
    if (kind === 'factory') {
      return { kind, key, needs: this.needs(rank, 2, ['key']), tag, style: this.pick(['pattern', 'opaque']) };
    }
    const singleton = this.chance(this.miswiring) ? this.chance(50) : rank < this.firstScoped;
    return this.service(kind === 'cached' ? (singleton ? 'singleton' : 'scoped') : kind, key, tag);
  }

  service(kind, key, tag) {
    const needs = this.chance(8) ? this.needs(KEYS.indexOf(key), 1, ['key']) : [];
    if (needs.length > 0) return { kind, key, needs, tag, style: 'list', timing: this.timing(), returnsNeed: true };
    const style = this.pick(this.styles);
    const forms = style === 'opaque' ? ['key', 'key', 'lazy'] : FORMS;
    const isClass = style !== 'asks' && this.chance(25);
    const timing = isClass ? undefined : this.timing();
    const init = this.chance(this.inits) ? (this.timing() ?? 'sync') : undefined;
    return {
      kind,
      key,
      needs: this.needs(KEYS.indexOf(key), this.pick([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 7]), forms),
      tag,
      style,
      declaresFirst: (style === 'asks' && this.chance(60)) || undefined,
      isClass: isClass || undefined,
      timing,
      readsLate: (style === 'opaque' && timing && this.chance(50)) || undefined,
      init,
      fails: this.chance(this.failures) ? (init ? 'init' : 'provider') : undefined,
      disposer: this.pick(['option', 'option', 'method', undefined]),
      closesSlowly: this.chance(this.slowness) || undefined,
      disposerFails: this.chance(this.failures) || undefined,
      disposerReads: (this.racy && this.chance(30)) || undefined,
      stop: (kind === 'singleton' && this.chance(15)) || undefined,
    };
  }

  decorator() {
    const key = this.pick(KEYS);
    const needs = this.needs(KEYS.indexOf(key), this.below(2), ['key']);
    const fails = this.chance(this.failures) ? 'provider' : undefined;
    return { kind: 'decorator', key, needs, style: this.pick(['pattern', 'opaque']), timing: this.timing(), fails };
  }

  request() {
    const form = this.chance(85) ? 'key' : this.pick(['optional', 'lazy', 'tagged']);
    if (form === 'tagged') return { form, key: this.pick(TAGS) };
    // Later keys need more, so ask for them more often.
    return { form, key: this.chance(50) ? KEYS[3 + this.below(3)] : this.anyKey() };
  }

  step(name = this.pick(this.steps)) {
    const step = { do: name, at: this.pick([0, 0, 0, 1, 1, 2, 3]), pause: this.pick(this.pauses) };
    switch (name) {
      case 'resolve':
      case 'resolveAsync':
        step.needs = this.several(this.pick([1, 1, 1, 2]), () => this.request());
        step.times = this.pick([1, 1, 2, 3]);
        break;
      case 'callKept':
        step.which = this.below(4);
        break;
      case 'createScope':
      case 'withScope':
        step.values = SCOPE_VALUES.filter(() => this.chance(this.valuesUpFront));
        step.specs = this.chance(20) ? [this.spec()] : [];
        break;
      case 'register':
      case 'replace':
        step.spec = this.spec();
        break;
      case 'decorate':
        step.spec = this.decorator();
        break;
      case 'supply':
        step.key = this.pick(SCOPE_VALUES);
        break;
      case 'override':
        step.key = this.anyKey();
        break;
      case 'remove':
        step.key = this.pick(KEYS);
        break;
      case 'restore':
      case 'release':
        step.key = this.chance(name === 'restore' ? 50 : 80) ? this.anyKey() : undefined;
        break;
      case 'dispose':
        step.abort = this.chance(35) || undefined;
        step.failed = this.chance(30) || undefined;
        break;
      case 'import':
        step.from = this.chance(50) ? this.below(3) : undefined;
        step.specs = step.from === undefined ? [this.spec()] : [];
        break;
    }
    return step;
  }

  /** Two requests for one route, each in a scope of its own. */
  serve(needs) {
    const method = this.chance(this.slowness > 0 ? 80 : 15) ? 'resolveAsync' : 'resolve';
    return this.several(2, () => [
      { ...this.step(this.pick(['createScope', 'withScope'])), at: 0, specs: [] },
      { ...this.step(method), at: 0, needs },
      { ...this.step('dispose'), at: 0, abort: undefined },
    ]).flat();
  }

  scenario() {
    const specs = [];
    for (const key of KEYS) {
      if (!this.chance(this.miswiring)) specs.splice(this.below(specs.length + 1), 0, this.spec(key));
    }
    const steps = this.firstScoped < KEYS.length ? [this.step(this.pick(['createScope', 'withScope']))] : [];
    let request;
    const route = [{ form: 'key', key: KEYS[4 + this.below(2)] }];
    let length = this.lazyKeys ? 16 : 3 + this.below(this.pick([5, 9, 22]));
    while (steps.length < length) {
      const step = this.step();
      if (step.do === 'serve') {
        steps.push(...this.serve(route));
        length += 5;
        continue;
      }
      steps.push(step);
      // Staleness shows only when the same thing is asked for on both sides of a change.
      if (step.needs) request = step;
      else if (request && CHANGES.includes(step.do) && this.chance(60)) steps.push(request);
    }
    return { specs, steps, outage: this.chance(60) || undefined };
  }
}

const REQUIRED = new Set(['do', 'kind', 'form', 'key', 'style']);
const isRequired = (name, object) => REQUIRED.has(name) || (name === 'needs' && object.kind === 'alias');

export const scenarios = new Scenarios((random) => new Generator(random, false), isRequired);
/** With more async providers, and steps that leave them in flight. */
export const overlappingScenarios = new Scenarios((random) => new Generator(random, true), isRequired);

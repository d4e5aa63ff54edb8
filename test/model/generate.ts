import fc from 'fast-check';
import { KEYS, SCOPE_VALUES, TAGS, type Scenario } from './scenario';

/** Repeats each name by its weight, so that one draw picks among them. */
const weighted = (weights) => Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));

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

/** Draws one scenario. Each has its own climate, since uniformly random wiring is nearly always broken. */
class Draw {
  constructor(random, racy) {
    this.random = random;
    this.racy = racy;
    this.steps = racy ? RACY_STEPS : STEPS;
    this.pauses = this.pick(racy ? PAUSES : [[0]]);
    this.miswiring = this.pick([0, 0, 4, 30]);
    this.slowness = this.pick(racy ? [30, 50, 80] : [0, 25, 60]);
    this.failures = this.pick([0, 0, 20]);
    // Sound wiring needs only earlier keys, and the singletons come first.
    this.firstScoped = this.pick([1, 2, 3, 4, 6]);
    this.givenEarly = 70;
    this.valueNeeds = 20;
    this.styles = STYLES;

    // Some kinds of fault take several rare things at once, so each gets scenarios of its own.
    const theme = this.below(10);
    if (theme === 0) {
      Object.assign(this, { firstScoped: 1, miswiring: 0, givenEarly: 15, valueNeeds: 40 });
      this.steps = [...this.steps, ...weighted({ supply: 40, resolveAsync: 20 })];
    } else if (theme === 1) {
      Object.assign(this, { firstScoped: this.pick([0, 6]), miswiring: 0, slowness: 80, valueNeeds: 0, tangled: true });
      this.styles = weighted({ asks: 5, list: 1, pattern: 1, opaque: 1 });
    } else if (theme === 2) {
      // Late reads in scopes that are changed after they have built something.
      Object.assign(this, { firstScoped: 2, miswiring: 0, failures: 0, valueNeeds: 0, lazyKeys: [] });
      this.steps = weighted({ resolveAsync: 4, callKept: 8, intercept: 2, override: 2, release: 3, createScope: 1 });
    }
  }

  below(limit) {
    return this.random.nextInt(0, limit - 1);
  }

  chance(percent) {
    return percent > 0 && this.below(100) < percent;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  several(count, draw) {
    const drawn = [];
    while (drawn.length < count) drawn.push(draw());
    return drawn;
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
      else if (this.tangled && i > 0 && this.chance(50)) key = this.pick(KEYS);
      else if (form === 'lazy') key = KEYS[this.below(rank < this.firstScoped ? this.firstScoped : KEYS.length)];
      else if (rank > 0) key = KEYS[this.below(rank)];
      if (forms === FORMS && SCOPE_VALUES.includes(key) && !this.chance(this.givenEarly)) form = 'optional';
      if (key && form === 'lazy') this.lazyKeys?.push(key);
      if (key && !needs.some((need) => need.key === key)) needs.push({ form, key });
    }
    return needs;
  }

  spec(key = this.pick(KEYS)) {
    const rank = KEYS.indexOf(key);
    const kind = this.pick(KINDS);
    const tag = this.chance(35) ? TAGS[rank > 2 ? 1 : 0] : undefined;
    if (kind === 'alias') {
      const needs = this.needs(rank, 1, ['key']);
      if (needs.length > 0) return { kind, key, needs, tag };
    }
    if (kind === 'value' || kind === 'alias') {
      return { kind: 'value', key, needs: [], tag, release: this.pick(['option', undefined]) };
    }
    if (kind === 'factory') {
      return { kind, key, needs: this.needs(rank, 2, ['key']), tag, style: this.pick(['pattern', 'opaque']) };
    }
    const singleton = this.chance(this.miswiring) ? this.chance(50) : rank < this.firstScoped;
    return this.service(kind === 'cached' ? (singleton ? 'singleton' : 'scoped') : kind, key, tag);
  }

  service(kind, key, tag) {
    const needs = this.chance(8) ? this.needs(KEYS.indexOf(key), 1, ['key']) : [];
    if (needs.length > 0) return { kind, key, needs, tag, style: 'list', timing: this.timing(), handsBack: true };
    const style = this.pick(this.styles);
    const forms = style === 'opaque' ? ['key', 'key', 'lazy'] : FORMS;
    const isClass = style !== 'asks' && this.chance(25);
    const timing = isClass ? undefined : this.timing();
    const init = this.chance(15) ? (this.timing() ?? 'sync') : undefined;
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
      release: this.pick(['option', 'option', 'method', undefined]),
      releaseSlowly: this.chance(this.slowness) || undefined,
      releaseFails: this.chance(this.failures) || undefined,
      readsOnRelease: (this.racy && this.chance(30)) || undefined,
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
        // From its second build on, a service takes the engine's fast path.
        step.times = this.pick([1, 1, 2, 3]);
        break;
      case 'callKept':
        step.which = this.below(4);
        break;
      case 'createScope':
      case 'withScope':
        step.values = SCOPE_VALUES.filter(() => this.chance(this.givenEarly));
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

  scenario() {
    const specs = [];
    for (const key of KEYS) {
      if (!this.chance(this.miswiring)) specs.splice(this.below(specs.length + 1), 0, this.spec(key));
    }
    const steps = this.firstScoped < KEYS.length ? [this.step(this.pick(['createScope', 'withScope']))] : [];
    let request;
    for (const length = this.lazyKeys ? 16 : 3 + this.below(this.pick([5, 9, 22])); steps.length < length;) {
      const step = this.step();
      steps.push(step);
      // Staleness shows only when the same thing is asked for on both sides of a change.
      if (step.needs) request = step;
      else if (request && CHANGES.includes(step.do) && this.chance(60)) steps.push(request);
    }
    return { specs, steps, outage: this.chance(60) || undefined };
  }
}

const REQUIRED = new Set(['do', 'kind', 'form', 'key', 'style']);

/** Every value that is one small cut simpler: an element or option fewer, or a smaller number. */
function* simpler(value) {
  if (Array.isArray(value)) {
    for (let i = value.length - 1; i >= 0; i--) yield value.toSpliced(i, 1);
    for (const [i, element] of value.entries()) for (const less of simpler(element)) yield value.with(i, less);
  } else if (typeof value === 'object') {
    for (const [name, field] of Object.entries(value).reverse()) {
      if (field === undefined || REQUIRED.has(name) || (name === 'needs' && value.kind === 'alias')) continue;
      if (typeof field === 'object') for (const less of simpler(field)) yield { ...value, [name]: less };
      else if (typeof field !== 'number') yield { ...value, [name]: undefined };
      else if (field > (name === 'times' ? 1 : 0)) yield { ...value, [name]: field - 1 };
    }
  }
}

// Composing `fc.record`s would cost more than running the scenario does, and could not share a climate.
class Scenarios extends fc.Arbitrary<Scenario> {
  constructor(racy) {
    super();
    this.racy = racy;
  }

  generate(random) {
    return new fc.Value(new Draw(random, this.racy).scenario(), undefined);
  }

  canShrinkWithoutContext(value): value is Scenario {
    return true;
  }

  shrink(scenario) {
    return new fc.Stream(simpler(scenario)).map((less) => new fc.Value(less, undefined));
  }
}

export const scenarios = new Scenarios(false);
/** With more async providers, and steps that leave them in flight. */
export const racyScenarios = new Scenarios(true);

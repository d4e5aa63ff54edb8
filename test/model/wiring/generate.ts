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
  constructor(random, { racy = false, plansOnly = false }) {
    super(random);
    this.racy = racy;
    this.plansOnly = plansOnly;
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
    this.aliases = [];
    this.scopeSpecs = 20;
    this.captiveNeeds = 0;
    this.intercepted = this.chance(10);

    // Some kinds of fault take several rare things at once, so each gets scenarios of its own.
    const theme = plansOnly ? 6 : this.below(20);
    if (theme < 2) {
      Object.assign(this, { firstScoped: 1, miswiring: 0, valuesUpFront: 15, valueNeeds: 40 });
      this.steps = [...this.steps, ...weighted({ supply: 40, resolveAsync: 20 })];
    } else if (theme < 4) {
      Object.assign(this, { firstScoped: this.pick([0, 6]), miswiring: 0, slowness: 80, valueNeeds: 0, cyclic: true });
      this.styles = weighted({ asks: 5, list: 1, pattern: 1, opaque: 1 });
    } else if (theme < 6) {
      // Late reads in scopes that are changed after they have built something.
      Object.assign(this, { firstScoped: 2, miswiring: 0, failures: 0, valueNeeds: 0, lazyKeys: [] });
      this.steps = weighted({ resolveAsync: 4, callKept: 8, intercept: 2, override: 2, release: 3, createScope: 1 });
    } else if (theme < 12) {
      // Plans build plain transient and scoped services that are asked for again and again, as in a server.
      Object.assign(this, {
        firstScoped: this.pick([0, 1, 2]),
        miswiring: 0,
        inits: 3,
        intercepted: false,
        valuesUpFront: 95,
      });
      Object.assign(this, { slowness: this.pick([0, 0, 20]) });
      this.kinds = weighted({ cached: 8, transient: 10, value: 1, alias: 2 });
      this.styles = weighted({ list: 10, pattern: 10, opaque: 1, asks: 2 });
      this.steps = [...this.steps, ...weighted({ resolve: 40, serve: 80 })];
      if (plansOnly) {
        Object.assign(this, {
          slowness: this.pick([0, 0, 30, 60]),
          miswiring: this.pick([0, 0, 4]),
          failures: this.pick([0, 20]),
        });
        this.steps = [...this.steps, ...weighted({ resolveAsync: 30 })];
      }
    } else if (theme < 15) {
      // Tenants: scopes that have singletons of their own, and requests nested in them.
      Object.assign(this, { miswiring: 0, firstScoped: this.pick([1, 2, 4]), valuesUpFront: 50 });
      Object.assign(
        this,
        this.pick([{ scopeSpecs: 70 }, { scopeSpecs: 40, firstScoped: 1, valueNeeds: 10, nestsScopes: true }]),
      );
      this.kinds = weighted({ cached: 12, transient: 3, alias: 4 });
      this.steps = [
        ...this.steps,
        ...weighted({ createScope: 12, withScope: 4, start: 6, decorate: 8, override: 8, supply: 4 }),
      ];
    } else if (theme < 16) {
      // Interceptors and schemas that call the container.
      Object.assign(this, { intercepted: this.chance(60), slowness: this.pick([0, 25]) });
      this.styles = weighted({ asks: 3, list: 1, pattern: 1 });
    } else if (theme < 18) {
      Object.assign(this, { miswiring: 0, moduleCount: 1 + this.below(4) });
      this.steps = [...this.steps, ...weighted({ override: 12, restore: 3, validate: 2, fork: 2, import: 4 })];
    } else if (theme < 19) {
      // Singletons that need what only a scope has.
      Object.assign(this, { firstScoped: this.pick([2, 3, 4]), captiveNeeds: 30 });
    }
  }

  anyKey() {
    if (this.lazyKeys?.length > 0) return this.pick(this.lazyKeys);
    return this.chance(this.nestsScopes ? 40 : 10) ? this.pick(SCOPE_VALUES) : this.pick(KEYS);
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
      else if (rank < this.firstScoped && this.chance(this.captiveNeeds))
        key = this.pick([...KEYS.slice(this.firstScoped), ...SCOPE_VALUES]);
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
      if (needs.length > 0) {
        this.aliases.push(key);
        return { kind, key, needs, tag };
      }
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
      asksFrom:
        style === 'asks' && this.chance(this.intercepted ? 80 : 40)
          ? this.intercepted
            ? 'interceptor'
            : 'schema'
          : undefined,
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

  decorator(key = KEYS[0]) {
    const needs = this.needs(KEYS.indexOf(key), this.below(2), ['key']);
    const fails = this.chance(this.failures) ? 'provider' : undefined;
    return { kind: 'decorator', key, needs, style: this.pick(['pattern', 'opaque']), timing: this.timing(), fails };
  }

  /** A scope's own singleton may need scoped services, so it can stand at any key. */
  scopeRegistrations() {
    const keys = new Set(this.several(this.pick([1, 1, 2]), () => this.pick(KEYS)));
    return [...keys].map((key) => (this.chance(50) ? this.service('singleton', key) : this.spec(key)));
  }

  /** Moves most of `specs` into modules. Each imports some of those before it, which makes chains and diamonds. */
  splitIntoModules(specs) {
    const modules = this.several(this.moduleCount, () => ({ specs: [], imports: [] }));
    for (const spec of specs.splice(0)) (modules[this.below(modules.length + 1)]?.specs ?? specs).push(spec);
    const nested = (module) => [module, ...module.imports.flatMap((index) => nested(modules[index]))];
    for (const [index, module] of modules.entries()) {
      for (let before = 0; before < index; before++) if (this.chance(50)) module.imports.push(before);
      if (module.specs.length > 0 && this.chance(30))
        module.specs.push(this.decorator(this.pick(this.pick(nested(module)).specs)?.key));
    }
    // The importer may also lack a key that its modules need.
    if (this.chance(25)) specs.pop();
    return modules;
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
        step.specs = this.chance(this.scopeSpecs) ? this.scopeRegistrations() : [];
        break;
      case 'register':
      case 'replace':
        step.spec = this.spec();
        break;
      case 'decorate':
        step.spec = this.decorator(this.pick([...KEYS, ...this.aliases, ...this.aliases, ...this.aliases]));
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
    const modules = this.moduleCount && this.splitIntoModules(specs);
    const steps = this.firstScoped < KEYS.length ? [this.step(this.pick(['createScope', 'withScope']))] : [];
    if (this.nestsScopes)
      steps.push(
        { ...this.step('createScope'), at: 0, values: ['u'], specs: this.scopeRegistrations() },
        { ...this.step('withScope'), at: 0, values: [] },
      );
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
    return {
      modules,
      specs,
      steps,
      outage: this.flag(60),
      order: this.plansOnly ? this.below(1_000) : undefined,
      intercepted: this.intercepted || undefined,
    };
  }
}

const REQUIRED = new Set(['do', 'kind', 'form', 'key', 'style', 'order']);
const isRequired = (name, object) => REQUIRED.has(name) || (name === 'needs' && object.kind === 'alias');

export const scenarios = new Scenarios((random) => new Generator(random, {}), isRequired);
/** With more async providers, and steps that leave them in flight. */
export const overlappingScenarios = new Scenarios((random) => new Generator(random, { racy: true }), isRequired);
/** Overlapping calls, on the services that plans can build. */
export const plannedScenarios = new Scenarios(
  (random) => new Generator(random, { racy: true, plansOnly: true }),
  isRequired,
);

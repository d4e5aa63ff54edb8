import { Container } from 'mortise-di';
import { attempt, codeOf, ensure, explain, follow, runUntilIdle, SimulatedFailure } from '../../support/calls';
import { Reference } from '../reference/container';
import { problems } from '../reference/problems';
import { isService, SCOPE_VALUES } from '../scenario';
import { instancesIn, Recorder } from './recorder';
import { askingInterceptor, decorator, dependency, register } from './providers';

const DECLARATIONS = SCOPE_VALUES.map((key) => ({ kind: 'scopeValue', key, needs: [] }));
const MAX_CONTAINERS = 7;

/**
 * Real containers, each beside its reference (whose `real` it is), and the steps that both properties take alike.
 * A step is a method, called with the container that it is aimed at.
 */
export class Harness {
  containers = [];
  modules = [];
  calls = [];
  serial = 0;

  constructor(coverage, scheduler) {
    this.coverage = coverage;
    this.scheduler = scheduler;
    this.recorder = new Recorder(coverage, scheduler);
  }

  count(what) {
    this.coverage.count(what);
  }

  async run({ modules = [], specs, steps, outage, intercepted }) {
    Object.assign(this.recorder, { outage, intercepted });
    this.doing = 'the wiring';
    for (const module of modules) this.modules.push(this.newModule(module));
    const root = this.newRoot([...DECLARATIONS, ...specs]);
    for (const module of this.modules) this.importInto(root, module);
    this.containers.push(root);
    for (const step of steps) {
      const open = this.containers.filter((container) => !container.disposed);
      if (open.length === 0) break;
      this.recorder.now++;
      this.doing = step.do;
      await this[step.do](open.at(-1 - (step.at % open.length)), step);
      await this.afterStep(step);
      this.checkFaults();
    }
    this.doing = 'the final disposal';
    await this.finish();
    await this.drain();
    this.recorder.close();
    this.checkFaults();
  }

  get isCrowded() {
    return this.containers.filter(({ disposed, closing }) => !disposed && !closing).length >= MAX_CONTAINERS;
  }

  checkFaults() {
    ensure(this.recorder.faults.length === 0, () => this.recorder.faults.join('; '));
  }

  /** Follows a promise, and calls `then` with the outcome. A mismatch found there is kept for the next check. */
  track(name, promise, then?) {
    const call = follow({ name }, promise, () => {
      const check = attempt(() => then?.(call));
      if (check.failed) this.recorder.fault(check.error.message);
    });
    this.calls.push(call);
    return call;
  }

  idle() {
    return runUntilIdle(this.scheduler);
  }

  async drain() {
    await this.idle();
    for (const call of this.calls) ensure(call.done, () => `${call.name} hangs`);
  }

  /** `expected` is a code, or `undefined` for success. */
  expectCode(expected, call) {
    const got = call.failed ? codeOf(call.error) : undefined;
    ensure(got === expected, () => `expected ${expected ?? 'success'}, got ${explain(call)}`);
  }

  /** Makes a change to the real container, then to the reference, which may ask the real one what it kept. */
  change(container, key, real, reference) {
    const call = attempt(real);
    this.expectCode(reference(), call);
    return !call.failed;
  }

  isBuilt = (container, key) => {
    this.count('asked what is built');
    // A shadowed namesake that a parent's singleton uses is listed too, after the container's own.
    return container.real.graph().nodes.find((node) => node.name === key).built;
  };

  newValue(key) {
    return { label: `${key}#${++this.serial}` };
  }

  newRoot(specs) {
    const root = Object.assign(new Reference(this.isBuilt), { real: new Container() });
    if (this.recorder.intercepted) root.real.intercept(askingInterceptor);
    for (const spec of specs) this.add(root, spec);
    return root;
  }

  /** A root that is only imported. It is never disposed, and so neither are its values. */
  newModule({ specs, imports = [] }) {
    const module = this.newRoot(specs.filter(({ kind }) => kind !== 'decorator'));
    for (const { value } of module.registrations.values()) if (value) value.dueDisposals = 0;
    for (const index of imports) if (this.modules[index]) this.importInto(module, this.modules[index]);
    for (const spec of specs) if (spec.kind === 'decorator') this.decorate(module, { spec });
    return module;
  }

  add(container, spec, replace = false) {
    const { recorder } = this;
    recorder.keys.add(spec);
    const value = spec.kind === 'value' ? recorder.record({}, { spec, at: recorder.now }, []) : undefined;
    const real = () => register(container.real, recorder, spec, value, replace ? { replace } : {});
    const added = replace
      ? this.change(container, spec.key, real, () => container.replace(spec, value))
      : this.change(container, undefined, real, () => container.register(spec, value));
    if (value) Object.assign(value, { home: container, dueDisposals: added ? 1 : 0 });
  }

  request(container, { do: method, needs }) {
    const asked = needs.map(dependency);
    if (asked.length !== 1) return container.real[method](asked);
    // A bare key is the common call, and has a path of its own.
    if (method === 'resolve') return [container.real.resolve(asked[0])];
    return container.real.resolveAsync(asked[0]).then((value) => [value]);
  }

  pickKept(which) {
    const usable = this.pairing.kept.filter(({ expected }) => !expected.site.container.disposed);
    return usable.at(-1 - (which % usable.length));
  }

  callAndRecord(kept) {
    const call = attempt(kept.call);
    const [holder] = instancesIn(kept.holder);
    // A first read during disposal comes too late to change the order.
    const tooLate = kept.expected.site.container.chain.some((above) => above.closing);
    if (holder && holder.disposals === 0 && !tooLate && !call.failed) holder.late.push(call.value);
    return call;
  }

  open(parent, step, create) {
    if (this.isCrowded) return;
    const values = Object.fromEntries(step.values.map((key) => [key, this.newValue(key)]));
    const scope = new Reference(this.isBuilt, parent);
    for (const key of step.values) scope.values.set(key, { fixed: values[key] });
    create(scope, values);
    this.containers.push(scope);
    for (const spec of step.specs) this.add(scope, spec);
  }

  createScope(parent, step) {
    this.open(parent, step, (scope, values) => (scope.real = parent.real.createScope(values)));
  }

  /** The scope stays open for later steps, until `scope.end(failed)` lets its function return or throw. */
  withScope(parent, step) {
    this.open(parent, step, (scope, values) => {
      const fn = (real) =>
        new Promise((resolve, reject) => {
          scope.real = real;
          scope.end = (failed) => {
            scope.end = undefined;
            scope.error = failed ? new SimulatedFailure('withScope') : undefined;
            return failed ? reject(scope.error) : resolve(scope);
          };
        });
      scope.call = this.track('withScope', parent.real.withScope(values, fn));
    });
  }

  register(container, { spec }) {
    this.add(container, spec);
  }

  replace(container, { spec }) {
    this.add(container, spec, true);
  }

  decorate(container, { spec }) {
    const registration = container.registration(spec.key);
    if (registration?.spec.kind === 'alias' && registration.home === container) {
      // How often the decorator of an alias runs is not promised, so it needs nothing and can't fail.
      spec = { kind: 'decorator', key: spec.key, needs: [], style: 'pattern', ofAlias: true };
      this.count('decorated aliases');
    } else if (registration && (!isService(registration.spec) || registration.spec.returnsNeed)) return;
    this.recorder.keys.add(spec);
    const real = () => container.real.decorate(spec.key, decorator(this.recorder, spec));
    this.change(container, spec.key, real, () => container.decorate(spec));
  }

  supply(scope, { key }) {
    // Shadowing an inherited value is not among the promised changes.
    if (!scope.parent || (scope.scopeValue(key) && !scope.values.has(key))) return;
    const value = this.newValue(key);
    const real = () => scope.real.registerValue(key, value);
    this.change(scope, key, real, () => scope.supply(key, value));
  }

  override(container, { key }) {
    const value = this.newValue(key);
    const real = () => container.real.override(key, value);
    this.change(container, key, real, () => container.override(key, value));
  }

  restore(container, { key }) {
    const real = () => (key ? container.real.restore(key) : container.real.restore());
    this.change(container, undefined, real, () => container.restore(key));
  }

  remove(container, { key }) {
    const real = () => container.real.remove(key);
    this.change(container, key, real, () => container.remove(key));
  }

  fork({ root }) {
    if (this.isCrowded) return;
    this.markCopied(root);
    this.containers.push(Object.assign(root.fork(), { real: root.real.fork() }));
  }

  importInto(container, source) {
    // Which decorators a registration has after arriving twice with different ones is not promised.
    for (const registration of source.registrations.values()) {
      const twin = container.twinOf(registration);
      if (!twin) continue;
      const [present, arriving] = [container.decoratorsOf(twin), source.decoratorsOf(registration)];
      if (present.length !== arriving.length || present.some((spec, i) => spec !== arriving[i])) return;
      if (isService(twin.spec)) this.count('registrations that arrived twice');
    }
    this.markCopied(source);
    const real = () => container.real.import(source.real);
    return this.change(container, undefined, real, () => container.import(source));
  }

  markCopied(source) {
    for (const { value } of source.registrations.values()) if (value) value.copied = true;
  }

  intercept(container) {
    container.real.intercept((build, next) => next());
  }

  toggleOutage() {
    this.recorder.outage = !this.recorder.outage;
  }

  validate(container) {
    const before = this.recorder.runs.length;
    const errors = container.real.validate().filter((problem) => problem.severity === 'error');
    ensure(this.recorder.runs.length === before, () => 'validate() built something');
    const [keys, expected] = [container.real.keys(), container.keys()].map(String);
    ensure(keys === expected, () => `keys() gave ${keys}, not ${expected}`);
    const least = problems(container);
    ensure(least.size === 0 || errors.length > 0, () => `validate() missed ${[...least]}`);
    if (errors.length === 0) return;
    const most = problems(container, true);
    ensure(most.size > 0, () => `validate() reports sound wiring: ${errors[0].message}`);
  }
}

import { SimulatedFailure } from '../../support/calls';
import { KeyGraph } from './key-graph';

const MAX_RUNS = 5_000;

/**
 * Records what the real container builds and disposes, and holds the rules that need no reference: once only,
 * dependents first, `stop` before disposal. It notes a fault instead of throwing, since the container would catch that.
 */
export class Recorder {
  faults = [];
  runs = [];
  /** Told what runs and how calls end, as text, if a harness wants to know. */
  log;
  instances = [];
  disposerErrors = [];
  readsByDisposers = 0;
  keys = new KeyGraph();
  /** Moves on with every step, to date runs and changes. */
  now = 0;
  outage = false;
  intercepted = false;
  schemasCatchErrors = false;
  /** After an abort, a build that arrives late outlives what it was built from. */
  cutOff = false;
  /** A shutdown with an aborted signal is under way. */
  cutsStopHooks = false;

  constructor(coverage, scheduler) {
    this.coverage = coverage;
    this.pause = () => scheduler.schedule(Promise.resolve());
  }

  fault(message) {
    this.faults.push(message);
  }

  /** Notes that a provider or decorator has started. */
  begin(spec) {
    if (this.runs.length > MAX_RUNS) {
      this.fault(`${spec.key} is built without end`);
      throw new SimulatedFailure('runaway');
    }
    if (spec.kind !== 'decorator') this.coverage.countProviderCall();
    const run = { spec, at: this.now };
    this.runs.push(run);
    this.log?.(`run ${spec.kind} ${spec.key}`);
    return run;
  }

  /** `dueDisposals` is how often it must have been disposed in the end; none while that is unknown. */
  record(instance, { spec, at }, needs) {
    instance.type = 'instance';
    instance.spec = spec;
    instance.at = at;
    instance.needs = needs;
    instance.late = [];
    instance.disposals = 0;
    instance.stops = 0;
    instance.dueDisposals = spec.kind === 'transient' ? undefined : 1;
    this.instances.push(instance);
    return instance;
  }

  stop(instance) {
    if (++instance.stops > 1) this.fault(`${instance.spec.key} was stopped twice`);
    if (instance.disposals > 0) this.fault(`${instance.spec.key} was stopped after its disposal`);
    instance.stopWasCutOff = this.cutsStopHooks && instance.spec.closesSlowly;
    if (instance.spec.closesSlowly) return this.pause();
  }

  dispose(instance, outcome?) {
    const { spec } = instance;
    if (instance.type !== 'instance') return this.fault(`the decorated ${spec.key} was disposed, not the original`);
    if (++instance.disposals > 1) this.fault(`${spec.key} was disposed twice`);
    if (spec.stop && instance.stops === 0) this.fault(`${spec.key} was disposed without being stopped`);
    instance.outcome = outcome;
    this.log?.(`dispose ${spec.key} of step ${instance.at}${outcome?.failed ? ', failed' : ''}`);
    instance.followsFailedDisposer = this.disposerErrors.length > 0;
    if (spec.disposerReads) this.readFromDisposer(instance);
    // After a `stop` hook was cut off, a detected disposer is called in its turn, but not awaited.
    const isAwaited = !(instance.stopWasCutOff && spec.disposer === 'method');
    const checkOrder = () => this.cutOff || this.checkStillOpen(instance, instance, new Set([instance]));
    if (!isAwaited) checkOrder();
    const finish = () => {
      instance.closed = true;
      if (isAwaited) checkOrder();
      if (!spec.disposerFails) return;
      this.disposerErrors.push(
        Object.assign(new SimulatedFailure(`disposer of ${spec.key}`), { mayBeLost: !isAwaited }),
      );
      throw this.disposerErrors.at(-1);
    };
    return spec.closesSlowly ? this.pause().then(finish) : finish();
  }

  /** A disposer may be refused what it asks for, but must not be given something already closed. */
  readFromDisposer(instance) {
    for (const [i, { form, key }] of instance.spec.needs.entries()) {
      // A disposer that builds a service like its own, which then fails, would go on for ever.
      const read =
        form === 'lazy'
          ? instance.needs[i]
          : form === 'key' && instance.container && (() => instance.container.resolve(key));
      if (!read || ++this.readsByDisposers > 10) continue;
      let got;
      try {
        got = read();
      } catch (error) {
        if (!(error instanceof SimulatedFailure) && !error.code) this.fault(`a disposer's read threw ${error}`);
      }
      const closed = instancesIn(got).find((used) => used.closed && used.spec.kind !== 'value');
      // A provider that handed it back has nothing to dispose, and so can still be read.
      const excused = closed && this.keys.reachableFrom([{ key }]).some((spec) => spec.returnsNeed);
      if (closed && !excused)
        this.fault(`the disposer of ${instance.spec.key} was given the disposed ${closed.spec.key}`);
    }
  }

  /** Everything that `dependent` was built from must be untouched until its own disposal has ended. */
  checkStillOpen(dependent, holder, seen) {
    const mayCloseCycle = (late) => this.keys.leadsTo(late.spec.key, holder.spec.key);
    const late = instancesIn(holder.late).filter((used) => !mayCloseCycle(used));
    for (const used of [...instancesIn([holder.needs, holder.decoratorNeeds]), ...late]) {
      // A fork's services may outlive a value that the original container closes.
      if (seen.has(used) || used.copied) continue;
      seen.add(used);
      if (used.disposals > 0) this.fault(`${used.spec.key} was disposed before its dependent ${dependent.spec.key}`);
      this.checkStillOpen(dependent, used, seen);
    }
  }

  /** To be called once every container is disposed. */
  close() {
    for (const instance of this.instances) {
      const { spec, dueDisposals, disposals } = instance;
      if (spec.disposer && dueDisposals !== undefined && disposals !== dueDisposals) {
        this.fault(
          `${spec.kind} ${spec.key} of step ${instance.at} was disposed ${disposals} times, not ${dueDisposals}`,
        );
      }
      if (spec.stop && instance.stops === 0) this.fault(`${spec.key} was never stopped`);
    }
  }
}

/** The instances that a value holds directly, looking through arrays and decorators. */
export function instancesIn(value, found = []) {
  if (Array.isArray(value)) for (const element of value) instancesIn(element, found);
  else if (value?.type === 'wrapper') instancesIn(value.inner, found);
  else if (value?.type === 'instance') found.push(value);
  return found;
}

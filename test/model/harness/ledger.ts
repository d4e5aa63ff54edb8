import { KeyGraph } from './key-graph';

/** What generated providers and disposers throw. Not an `Error`: stack traces would be most of a run's cost. */
export class Planted {
  constructor(what) {
    this.what = what;
  }
}

const RUNAWAY = 5_000;

/**
 * Records what the real container builds and releases, and holds the rules that need no reference: once only,
 * dependents first, `stop` before release. It notes a fault instead of throwing, since the container would catch that.
 */
export class Ledger {
  faults = [];
  runs = [];
  instances = [];
  releaseErrors = [];
  disposerReads = 0;
  keys = new KeyGraph();
  /** Moves on with every step, to date runs and changes. */
  now = 0;
  outage = false;
  /** After an abort, a build that arrives late outlives what it was built from. */
  cutOff = false;

  constructor(scheduler) {
    this.pause = () => scheduler.schedule(Promise.resolve());
  }

  fault(message) {
    this.faults.push(message);
  }

  /** Notes that a provider or decorator has started. */
  begin(spec) {
    if (this.runs.length > RUNAWAY) {
      this.fault(`${spec.key} is built without end`);
      throw new Planted('runaway');
    }
    const run = { spec, at: this.now };
    this.runs.push(run);
    return run;
  }

  /** `fate` is how often it must have been released in the end; none while that is unknown. */
  record(instance, { spec, at }, needs) {
    instance.type = 'instance';
    instance.spec = spec;
    instance.at = at;
    instance.needs = needs;
    instance.late = [];
    instance.releases = 0;
    instance.stops = 0;
    instance.fate = spec.kind === 'transient' ? undefined : 1;
    this.instances.push(instance);
    return instance;
  }

  stop(instance) {
    if (++instance.stops > 1) this.fault(`${instance.spec.key} was stopped twice`);
    if (instance.releases > 0) this.fault(`${instance.spec.key} was stopped after its release`);
    if (instance.spec.releaseSlowly) return this.pause();
  }

  release(instance, outcome?) {
    const { spec } = instance;
    if (instance.type !== 'instance') return this.fault(`the decorated ${spec.key} was released, not the original`);
    if (++instance.releases > 1) this.fault(`${spec.key} was released twice`);
    if (spec.stop && instance.stops === 0) this.fault(`${spec.key} was released without being stopped`);
    instance.outcome = outcome;
    if (spec.readsOnRelease) this.readLazies(instance);
    const finish = () => {
      instance.closed = true;
      if (!this.cutOff) this.checkStillOpen(instance, instance, new Set([instance]));
      if (!spec.releaseFails) return;
      this.releaseErrors.push(new Planted(`release of ${spec.key}`));
      throw this.releaseErrors.at(-1);
    };
    return spec.releaseSlowly ? this.pause().then(finish) : finish();
  }

  /** A disposer may be refused what it asks for, but must not be given something already closed. */
  readLazies(instance) {
    for (const [i, { form, key }] of instance.spec.needs.entries()) {
      // A disposer that builds a service like its own, which then fails, would go on for ever.
      if (form !== 'lazy' || ++this.disposerReads > 10) continue;
      let got;
      try {
        got = instance.needs[i]();
      } catch (error) {
        if (!(error instanceof Planted) && !error.code) this.fault(`a disposer's read threw ${error}`);
      }
      const closed = instancesIn(got).find((used) => used.closed && used.spec.kind !== 'value');
      // A provider that handed it back has nothing to release, and so can still be read.
      const excused = closed && this.keys.behind([{ key }]).some((spec) => spec.handsBack);
      if (closed && !excused)
        this.fault(`the disposer of ${instance.spec.key} was given the released ${closed.spec.key}`);
    }
  }

  /** Everything that `dependent` was built from must be untouched until its own release has ended. */
  checkStillOpen(dependent, holder, seen) {
    const mayCloseCycle = (late) => this.keys.leadsTo(late.spec.key, holder.spec.key);
    const late = instancesIn(holder.late).filter((used) => !mayCloseCycle(used));
    for (const used of [...instancesIn([holder.needs, holder.decoratorNeeds]), ...late]) {
      // A fork's services may outlive a value that the original container closes.
      if (seen.has(used) || used.copied) continue;
      seen.add(used);
      if (used.releases > 0) this.fault(`${used.spec.key} was released before its dependent ${dependent.spec.key}`);
      this.checkStillOpen(dependent, used, seen);
    }
  }

  /** To be called once every container is disposed. */
  close() {
    for (const instance of this.instances) {
      const { spec, fate, releases } = instance;
      if (spec.release && fate !== undefined && releases !== fate) {
        this.fault(`${spec.kind} ${spec.key} of step ${instance.at} was released ${releases} times, not ${fate}`);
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

// Runs plans for `resolveAsync`. It builds in the same order as the interpreter, and waits in the same way, but makes no
// frames, which are most of the interpreter's cost. At anything unusual (an error, a change, a call on the container, a
// second caller) the run makes a frame for each of its unfinished builds, and the interpreter ends them.
import { appended } from '../base/lists.js';
import {
  after,
  inCurrentContext,
  isPending,
  type Listener,
  Pending,
  pendingOf,
  promiseOf,
  whenSettled,
} from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { trackResult } from '../resolution/activate.js';
import { commit, fail } from '../resolution/commit.js';
import { activateAfterWaiting, activateWhenReady } from '../resolution/interpreter.js';
import { BuildFrame, type Frame, outermostRead } from '../scope/frame.js';
import { fillSlot } from '../scope/instances.js';
import { isClosed } from '../scope/refresh.js';
import { type FrameSource, swapRunningFrame } from '../scope/running.js';
import type { Scope } from '../scope/scope.js';
import { beginWork, endWork, type FramelessRun } from '../scope/work.js';
import { callWithValues } from './call.js';
import { clearRegisters } from '../providers/destructuring.js';
import type { Plan } from './plan.js';
import { interpret, isAsync, NOT_AVAILABLE, needsTracking, tryToTrack } from './run.js';

/** One call of `resolveAsync`. */
class AsyncRun implements FramelessRun {
  position = -1;
  /** The frame of the call, once the interpreter has taken over. */
  read: Frame | undefined = undefined;
  /** Consumers before their dependencies. */
  readonly builds: PlannedBuild[] = [];
  private readonly beganAt: number;

  constructor(readonly scope: Scope) {
    this.beganAt = scope.refreshedAt;
  }

  /** From its first wait on, disposal waits for the run, and whatever looks for builds in flight finds it. */
  beginWaiting(): void {
    if (this.position >= 0) return;
    this.scope.framelessRun = this;
    this.scope.root.framelessRuns.add(this);
    beginWork(this.scope);
  }

  end(): void {
    if (this.position < 0) return;
    this.scope.framelessRun = undefined;
    this.scope.root.framelessRuns.remove(this);
    endWork(this.scope);
  }

  makeFrames(): Frame {
    if (this.read) return this.read;
    const { scope } = this;
    const read = (this.read = outermostRead(scope));
    read.canWait = true;
    this.end();
    const unfinished = this.builds.filter((build) => !build.isFinished);
    for (const build of unfinished) {
      build.frame = new BuildFrame(build.plan.binding as Binding, scope, build.consumer?.frame ?? read, this.beganAt);
    }
    for (const build of unfinished) build.handOver();
    return read;
  }

  /** The service that a plan stands for, or a `Pending` of it. */
  get(plan: Plan, consumer: PlannedBuild | undefined): unknown {
    if (plan.isReady === true) return plan.value;
    const { scope } = this;
    if (this.read === undefined) {
      const available = plan.peek(plan, scope);
      if (available !== NOT_AVAILABLE) return available;
      const waiting = plan.waitingBuild as PlannedBuild | undefined;
      if (waiting !== undefined) return waiting.join(consumer as PlannedBuild);
      const canBuild =
        plan.canBuild && (scope.parent !== undefined || plan.slot < 0) && scope.builds?.[plan.slot] === undefined;
      if (canBuild) return new PlannedBuild(this, plan, consumer).begin();
    }
    const read = this.makeFrames();
    return interpret(plan, consumer?.frame ?? read);
  }
}

/** One build of an `AsyncRun`. If it has to wait, it is also the `Pending` that its consumer waits for. */
class PlannedBuild extends Pending implements Listener, FrameSource {
  frame: BuildFrame | undefined = undefined;
  isFinished = false;
  private readonly values: unknown[];
  /** How many of `values` are pending. */
  private remaining = 0;
  private isWaiting = false;
  private hasCalledProvider = false;
  /** Its consumers besides the first, and the promise that they wait for. */
  private joiners: PlannedBuild[] | undefined = undefined;
  private settled: Promise<unknown> | undefined = undefined;
  /** If the interpreter took over while it was waiting: settled with the function that goes on with the build. */
  private resumption: Pending | undefined = undefined;

  constructor(
    private readonly run: AsyncRun,
    readonly plan: Plan,
    readonly consumer: PlannedBuild | undefined,
  ) {
    super();
    this.values = new Array(plan.dependencies.length);
    run.builds.push(this);
  }

  getFrame(): BuildFrame {
    this.run.makeFrames();
    return this.frame as BuildFrame;
  }

  /** Gets its dependencies, and builds at once if they are all there. */
  begin(): unknown {
    const { run, plan, values } = this;
    let result: unknown;
    try {
      for (let i = 0; i < values.length; i++) {
        const dependency = plan.dependencies[i];
        if (dependency.isReady === true) values[i] = dependency.value;
        else if (isPending((values[i] = run.get(dependency, this)))) this.remaining++;
      }
      if (this.frame !== undefined) result = activateWhenReady(values, this.frame);
      else if (this.remaining > 0) return this.waitForDependencies();
      else {
        const made = this.callProvider();
        if (this.frame === undefined && isAsync(plan, made)) return this.waitForProvider(made).beginWaiting();
        if (this.tryToFinish(made)) return made;
        result = this.track(made);
      }
    } catch (error) {
      fail(error, this.getFrame());
    }
    return commit(this.frame as BuildFrame, result);
  }

  /** A second consumer goes on in a turn of its own, and so in its own async context. */
  join(consumer: PlannedBuild): Pending {
    this.joiners = appended(this.joiners, consumer);
    return inCurrentContext(this, (this.settled ??= whenSettled(this)));
  }

  /** Called when it has been given its frame. If it is waiting, that becomes a build in flight like any other. */
  handOver(): void {
    const frame = this.frame as BuildFrame;
    if (this.hasCalledProvider) frame.dependencies = this.values;
    if (!this.isWaiting) return;
    frame.waiters = this.joiners?.map((joiner) => joiner.frame as BuildFrame);
    this.resumption = new Pending();
    const result = commit(
      frame,
      after(this.resumption, (next: () => unknown) => next()),
    ) as Pending;
    // Those who join it from now on go on after those who have joined already.
    if (this.settled) frame.settled = this.settled;
    result.listen({ onSettled: ({ failed, value }) => this.settle(failed, value) });
  }

  /** One of its dependencies has settled. */
  onSettled({ failed, value }: Pending): void {
    if (this.remaining === 0) return;
    if (failed) return this.failWith(value);
    if (--this.remaining > 0) return;
    const { values, plan } = this;
    for (let i = 0; i < values.length; i++) {
      const each = values[i];
      if (plan.dependencies[i].isReady !== true && isPending(each)) values[i] = each.value;
    }
    if (!this.isUndisturbed()) return this.resume(() => activateAfterWaiting(values, this.getFrame()));
    let made: unknown;
    try {
      made = this.callProvider();
    } catch (error) {
      return this.failWith(error);
    }
    if (isAsync(plan, made)) this.waitForProvider(made);
    else this.arrive(made);
  }

  private waitForDependencies(): this {
    const { values, plan } = this;
    for (let i = 0; i < values.length; i++) {
      const each = values[i];
      if (plan.dependencies[i].isReady !== true && isPending(each)) each.listen(this);
    }
    return this.beginWaiting();
  }

  private waitForProvider(promise: Promise<unknown>): this {
    Promise.resolve(promise).then(
      (instance) => this.arrive(instance),
      (error: unknown) => this.failWith(error),
    );
    return this;
  }

  private beginWaiting(): this {
    this.isWaiting = true;
    if (this.plan.slot >= 0) this.plan.waitingBuild = this;
    this.run.beginWaiting();
    return this;
  }

  private callProvider(): unknown {
    this.hasCalledProvider = true;
    const outer = swapRunningFrame(this);
    try {
      return callWithValues(this.plan, this.values);
    } finally {
      swapRunningFrame(outer);
      clearRegisters();
    }
  }

  /** Whether nothing has happened that the interpreter must deal with. */
  private isUndisturbed(): boolean {
    return !isClosed(this.run.scope) && this.frame === undefined && this.plan.canBuild;
  }

  /** Tracks and caches the instance, if that is simple. Otherwise it does nothing, and gives `false`. */
  private tryToFinish(instance: unknown): boolean {
    const { plan } = this;
    const { scope } = this.run;
    if (!this.isUndisturbed()) return false;
    if (plan.needsNoTracking !== true) {
      const isSimple = plan.slot < 0 ? !needsTracking(plan, instance) : tryToTrack(plan, scope, instance);
      if (!isSimple) return false;
    }
    if (plan.slot >= 0) fillSlot(scope, plan.slot, instance);
    return (this.isFinished = true);
  }

  /** Has the interpreter track what the provider made, once that has settled. */
  private track(made: unknown): unknown {
    return trackResult(this.getFrame(), isAsync(this.plan, made) ? pendingOf(made) : made);
  }

  /** Ends a build that has waited. */
  private arrive(instance: unknown): void {
    if (!this.tryToFinish(instance)) return this.resume(() => trackResult(this.getFrame(), instance));
    if (this.consumer === undefined) this.run.end();
    this.settle(false, instance);
  }

  private failWith(error: unknown): void {
    this.remaining = 0;
    this.resume(() => {
      throw error;
    });
  }

  /** Has the interpreter go on with a build that has waited. */
  private resume(next: () => unknown): void {
    this.run.makeFrames();
    this.resumption?.settle(false, next);
  }
}

export function runPlanAsync(plan: Plan, scope: Scope): Promise<unknown> {
  // Two runs in one scope may need the same build, and only the interpreter shares builds between callers.
  scope.framelessRun?.makeFrames();
  const run = new AsyncRun(scope);
  try {
    return promiseOf(run.get(plan, undefined));
  } finally {
    // Plans are shared by all scopes, and builds can be joined through them only while this call is on the stack.
    for (const build of run.builds) build.plan.waitingBuild = undefined;
  }
}

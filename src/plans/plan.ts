import { NONE } from '../base/lists.js';
import type { Binding } from '../bindings/binding.js';
import type { Link } from '../bindings/link.js';
import type { PlanProgress } from '../scope/running.js';
import type { Scope } from '../scope/scope.js';

export type PlanFunction = (plan: Plan, scope: Scope) => unknown;

export type Provider = { new (...args: unknown[]): unknown; (...args: unknown[]): unknown };

/** How to get one dependency with no frames and no look-ups. It holds until the next change to its table. */
export class Plan implements PlanProgress {
  readonly binding: Binding | undefined;
  /** It is a constant or a cached singleton, in `value`. Whatever drops a singleton discards plans or closes the scope. */
  isReady = false;
  value: unknown = undefined;
  /** Gives the dependency. */
  get: PlanFunction;
  /** The slot of a scoped service, or -1. */
  slot = -1;

  /** Whether it calls the provider itself. The fields below are set only if it does. */
  canBuild = false;
  /** Gets the dependencies and calls the provider. */
  callProvider: PlanFunction | undefined = undefined;
  at = -1;
  dependencies: readonly Plan[] = NONE;
  fn: Provider | undefined = undefined;
  isClass = false;
  /** The object that the provider destructures, if it does. */
  deps: object | undefined = undefined;
  /** What it builds is never a promise, and has nothing to dispose. */
  needsNoTracking = false;
  /** How deeply its builds nest. */
  height = 0;
  /** It leaves building to the interpreter only because that hadn't built the service yet. */
  isProvisional = false;

  constructor(
    readonly link: Link,
    /** The `get` that leaves everything to the interpreter. */
    private readonly fallBack: PlanFunction,
  ) {
    this.binding = link.kind === 'binding' ? link : undefined;
    this.get = fallBack;
  }

  /** A build that is under way may still come to it. */
  discard(): void {
    this.isReady = this.canBuild = this.needsNoTracking = this.isProvisional = false;
    this.value = undefined;
    this.get = this.fallBack;
    if (this.binding?.plan === this) this.binding.plan = undefined;
  }
}

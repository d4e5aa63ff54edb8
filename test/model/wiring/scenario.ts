// A scenario is plain data, so that a failing one can be printed, shrunk and replayed.

export const KEYS = ['a', 'b', 'c', 'd', 'e', 'f'];
export const SCOPE_VALUES = ['u', 'v'];
export const TAGS = ['x', 'y'];

/** For `tagged`, `key` is the tag. An opaque provider's `lazy` is a later read of the deps object that it kept. */
export type Need = { form: 'key' | 'optional' | 'lazy' | 'tagged'; key: string };

/** Absent means synchronous. `promise` is async without saying so in its syntax. */
export type Timing = 'async' | 'promise';

export type Spec = {
  kind: 'singleton' | 'scoped' | 'transient' | 'value' | 'alias' | 'factory' | 'scopeValue' | 'decorator';
  key: string;
  needs: Need[];
  /** How the needs are asked for. `asks` calls `resolve` on the injected container, or `resolveAsync` if it is async. */
  style?: 'list' | 'pattern' | 'opaque' | 'asks';
  isClass?: boolean;
  /** An `asks` provider declares its first need, so it may run only after a wait. */
  declaresFirst?: boolean;
  /** A synchronous `asks` provider leaves the asking to an interceptor, or to its schema, whose calls are no dependencies. */
  asksFrom?: 'schema' | 'interceptor';
  timing?: Timing;
  /** An async opaque provider reads its needs after its first `await`. */
  readsLate?: boolean;
  init?: 'sync' | Timing;
  /** The step that throws during an outage. */
  fails?: 'provider' | 'init';
  disposer?: 'option' | 'method';
  closesSlowly?: boolean;
  disposerFails?: boolean;
  /** Its disposer calls its `lazy` needs, or asks its container again. */
  disposerReads?: boolean;
  /** The provider gives its first need, and makes nothing. */
  returnsNeed?: boolean;
  stop?: boolean;
  tag?: string;
};

/** `imports` are places among the modules before it. */
export type ModuleSpec = { specs: Spec[]; imports: number[] };

/** `at` counts back from the newest container, and wraps round. */
export type Step = { at: number; pause?: number } & (
  | { do: 'resolve' | 'resolveAsync'; needs: Need[]; times: number }
  | { do: 'callKept'; which: number }
  | { do: 'createScope' | 'withScope'; values: string[]; specs: Spec[] }
  | { do: 'register' | 'replace' | 'decorate'; spec: Spec }
  | { do: 'supply' | 'override' | 'remove'; key: string }
  | { do: 'restore' | 'release'; key?: string }
  | { do: 'dispose'; abort?: boolean; failed?: boolean }
  | { do: 'import'; specs: Spec[]; from?: number }
  | { do: 'start' | 'validate' | 'fork' | 'intercept' | 'toggleOutage' | 'abort' | 'useDisposed' }
);

export type Scenario = {
  modules?: ModuleSpec[];
  specs: Spec[];
  steps: Step[];
  outage?: boolean;
  /** Fixes the order in which pauses end, for a scenario that is run twice. */
  order?: number;
  /** Each root has the interceptor that `asksFrom` relies on. */
  intercepted?: boolean;
};

export const isService = (spec) => spec.kind === 'singleton' || spec.kind === 'scoped' || spec.kind === 'transient';
export const isAsync = (spec) => spec.timing !== undefined || spec.init === 'async' || spec.init === 'promise';
export const isKnownAsync = (spec) => spec.timing === 'async' || spec.init === 'async';
export const asksFromSchema = (spec) => spec.asksFrom === 'schema' && !spec.timing;
/** Its needs are invisible until it runs. */
export const hidesNeeds = (spec) => spec.style === 'opaque' || spec.style === 'asks';
export const declaredNeeds = (spec) => spec.needs.slice(0, declaredCount(spec));
/** How many of its needs, from the first, are known beforehand. */
export const declaredCount = (spec) => (hidesNeeds(spec) ? Number(spec.declaresFirst ?? 0) : spec.needs.length);

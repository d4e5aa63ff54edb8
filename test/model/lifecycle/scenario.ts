// A scenario is plain data, so that a failing one can be printed, shrunk and replayed. Times are in milliseconds.

/** Far longer than any deadline. A stuck action does end, so that the model sees what happens to a late result. */
export const STUCK = 1_000_000;

/** What a bounded `start()` gives each build, `stop` hook and disposer after a failure. */
export const GRACE = 5_000;

/** What a provider, a hook or a request's function does. With neither `ms` nor `stuck`, it is synchronous. */
export type Action = { ms?: number; stuck?: boolean; fails?: boolean };

export type Service = {
  key: string;
  lifetime: 'singleton' | 'scoped' | 'transient';
  /** The container that registers it: 0 for the root, 1 or 2 for a tenant's scope. */
  home: number;
  needs: string[];
  /** A need that is declared with `lazy`, and never called. */
  lazyNeed?: string;
  takesContainer?: boolean;
  build: Action;
  /** The service looks like a promise, and is registered with `async: false`. */
  looksAsync?: boolean;
  /** An interceptor rejects if the build takes longer than this. */
  buildLimit?: number;
  start?: Action;
  /** Its `start` hook rejects as soon as its signal aborts. */
  heedsSignal?: boolean;
  stop?: Action;
  dispose?: Action;
  /** Its disposer is a method, not an option. */
  detected?: boolean;
  /** `unblocks` also ends its running `stop` hook or disposer. */
  abort?: 'plain' | 'unblocks';
};

type Deadline = { timeout?: number; abortAfter?: number };

/** `wait` passes before the step, and `on` is a container, as in `home`. */
export type Step = { wait: number; on: number } & (
  | ({ do: 'start'; only?: string[] } & Deadline)
  | ({ do: 'dispose'; disposerTimeout?: number; concurrent?: boolean; failed?: boolean } & Deadline)
  | { do: 'withScope'; key: string; work: Action }
  | { do: 'createScope' | 'resolve' | 'release'; key: string }
  | { do: 'recover' }
);

/** The observer throws when a step `begins` or `ends`, or is only `present`. */
export type Scenario = { services: Service[]; steps: Step[]; observer?: 'present' | 'begins' | 'ends' };

// The options and the result of `isolate`.
import type { Known } from './graph.js';
import type { AnyFunction } from './logic.js';
import type { ScopeValues } from './scopes.js';
import type { Gives } from './services.js';

export type IsolateOptions<D, G, M, Real> = {
  mock: () => M;
  real?: readonly Real[] | undefined;
  values?: ScopeValues<D, G> | undefined;
};

type Mocked<T, M> = T extends AnyFunction ? T & M : T extends object ? { [N in keyof T]: Mocked<T[N], M> } : T;

export type Isolated<D, G, K, M> = {
  unit: Gives<D, G, K>;
  mocks: { [N in Known<D, G> & PropertyKey]: Mocked<Gives<D, G, N>, M> };
  dispose(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
};

// The options and the result of `isolate`. K is the key of the unit, `Real` the keys that aren't mocked, and `Mock`
// what the `mock` option makes.
import type { Name } from './dependencies.js';
import type { AnyNeed, Find, IsOpen, Known } from './graph.js';
import type { AnyFunction, Column, If, IsAny } from './logic.js';
import type { Unless } from './messages.js';
import type { KnownKeys } from './resolving.js';
import type { Giving } from './scopes.js';
import type { Typed } from './self.js';
import type { Gives } from './services.js';
import type { Overridden } from './state.js';
import type { Followed } from './walk.js';

export type NotAScope<D, G, S> = Unless<
  'scope' extends S ? 'isolate takes a container, not a scope' : never,
  Typed<D, G, S>
>;

export type NoValues = {};

export type IsolateOptions<D, G, S, K, Mock, Real extends readonly unknown[], V> = {
  /**
   * Makes one mock function.
   * @example
   * await isolate(wiring, 'orders', { mock: vi.fn }); // or jest.fn, or () => t.mock.fn()
   */
  mock: () => Mock;
  /**
   * The services that are built for real, with their own needs mocked.
   * @example
   * await isolate(wiring, 'orders', { mock: vi.fn, real: ['prices'] });
   */
  real?: KnownKeys<D, G, Real> | undefined;
  /**
   * The scope values, which are never mocked.
   * @example
   * await isolate(wiring, 'orders', { mock: vi.fn, values: { user } });
   */
  values?: Giving<D, G, V> | undefined;
} & RequiredValues<D, G, NeededValues<G, S, K | Real[number]>>;

type NeedsOfKeys<G, K> = Column<Find<G, K>, 'needs'>;

/** The scope values without which the keys `K` can't be built. */
type NeededValues<G, S, K> = NotOverridden<
  S,
  Extract<Followed<NeedsOfKeys<G, K>, 'optional' | 'lazy' | 'ambient'>, Column<G, 'declaredName'>>
>;
type NotOverridden<S, K> = K extends unknown ? (Overridden<K> extends S ? never : K) : never;
type RequiredValues<D, G, Keys> = [Keys] extends [never]
  ? unknown
  : { values: { [K in Keys & PropertyKey]: Gives<D, G, K> } };

export type Isolated<D, G, K, Mock, Real> = {
  /**
   * The service under test.
   * @example
   * unit.place(cart);
   */
  unit: Gives<D, G, K>;
  /**
   * The mock of each service, under the name that the unit would use.
   * @example
   * mocks.db.query.mockReturnValue([]);
   */
  mocks: Mocks<D, G, K | Real, NeedsOfKeys<G, K | Real>, Mock>;
  /**
   * Disposes the unit, and all else that was built for it.
   * @example
   * afterEach(() => dispose());
   */
  dispose(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
};

/** `Built` is the keys that are real, and `N` their needs. */
type Mocks<D, G, Built, N, Mock> = {
  [Each in Mockable<D, G, Built, N> & PropertyKey]: Mocked<TypeOfMock<D, G, N, Each>, Mock>;
} & (IsOpen<D, G> extends true ? AnyMocks<Mock> : If<NeedsOfUnnamed<N>, AnyMocks<Mock>, unknown>);

type Mockable<D, G, Built, N> = Exclude<
  Known<D, G> | Name<Column<N, 'key'>>,
  Built | Column<G, 'declaredName'> | 'container'
>;

/** A need that nothing registers has the type that its consumer gives it. */
type TypeOfMock<D, G, N, K> = K extends Known<D, G> ? Gives<D, G, K> : Column<Extract<N, { key: K }>, 'type'>;

/** The mock of a class or token is under a name that the compiler can't see. */
type NeedsOfUnnamed<N> = N extends AnyNeed
  ? [N['key']] extends [never]
    ? never
    : If<Name<N['key']>, never, N>
  : never;
type AnyMocks<Mock> = { readonly [name: string]: AnyMock<Mock> };
type AnyMock<Mock> = Mock & { readonly [name: string]: AnyMock<Mock> };

/** A method has its own signature, then the mock's: `Mocked<Db, Mock>['query']` is `Db['query'] & Mock`. */
type Mocked<T, Mock> = IsAny<T> extends true ? T : unknown extends T ? AnyMock<Mock> : MockedEach<T, Mock>;
type MockedEach<T, Mock> = T extends AnyFunction
  ? T & Mock
  : T extends object
    ? { [N in keyof T]-?: Mocked<T[N], Mock> }
    : Exclude<T, undefined>;

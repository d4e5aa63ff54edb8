import type { Interceptor } from './base/public-types.js';
import * as operations from './operations/index.js';
import { scopeOf, type Graph, type Problem } from './operations/index.js';
import * as parse from './registry/parse.js';
import type { AnyList, NotAList, Peek, WithoutProvider, WithProvider } from './types/arity.js';
import type {
  Cleared,
  Decorated,
  Decorating,
  Overriding,
  Removed,
  Restored,
  Rewire,
  Rewired,
  Rewiring,
  WithOverride,
} from './types/changes.js';
import type {
  AnyLifetime,
  DefinitionKind,
  DefinitionList,
  KeyOrClass,
  LifetimeOf,
  OneDefinition,
  WithDefinitions,
} from './types/definitions.js';
import type { Key, List } from './types/dependencies.js';
import type { KindOf, Known } from './types/graph.js';
import type { Imported } from './types/importing.js';
import type { Implemented, WithInterfaces } from './types/interfaces.js';
import type { ContainerOptions, DisposeOptions, Observer, StartOptions } from './types/lifecycle.js';
import type { Inferring } from './types/logic.js';
import type { Unless } from './types/messages.js';
import type { ServiceKey } from './types/misuse.js';
import type { Compared, Exactly } from './types/modules.js';
import type { Chosen, CommonOptions, Handed, Inject, Options, Output, Schema, ValueOptions } from './types/options.js';
import type { Hook, Provider, ResultOf } from './types/providers.js';
import type {
  AliasEntry,
  AliasKey,
  Creator,
  Declared,
  FactoryKey,
  KindIn,
  ValueFor,
  ValueKey,
  With,
  WithClassFactory,
  WithDerived,
  WithFactory,
  WithService,
  WithValue,
} from './types/registering.js';
import type {
  AnyKey,
  Askable,
  Asking,
  Exported,
  Invoking,
  KnownKey,
  KnownKeys,
  Readable,
  Starting,
} from './types/resolving.js';
import type { Giving, OpenedScope, ScopeValues } from './types/scopes.js';
import type { Fresh, InUse, Retyped, Self, Typed, Types } from './types/self.js';
import type { Fake, Gives, Wanted } from './types/services.js';
import type { OverrideKey, StrictKeys } from './types/strict.js';

// Each method has the signatures that users see, then a body that hands over to the engine. The compiler infers every
// type parameter: C is the container itself, and D, G and S are its declarations, graph and state (types/graph.ts).
// K is a key, P a provider, O a schema, I an `inject` option and B a bare inject list. `Arg` and `...none` pick the
// overload that a mistake is reported against (types/arity.ts).

/**
 * Describes how an app's services are built, builds them when they are asked for, and disposes them in order.
 * Registering builds nothing, and its order is free. A chain of calls learns each name and its type; for wiring by
 * statements, declare them: `new Container<Services>()`. The other two type arguments are the compiler's to fill in.
 * @example
 * const app = await new Container()
 *   .registerValue('config', loadConfig())
 *   .registerSingleton('db', async ({ config }) => connect(config.dbUrl), { dispose: (db) => db.end() })
 *   .start();
 */
export class Container<Declarations = unknown, Entries = never, State = never> {
  /** For the compiler only: what this container can hand out now, which decides where it may be passed. */
  declare readonly '~services': {
    [K in Readable<Declarations, Entries, State>]-?: Gives<Declarations, Entries, K>;
  };
  /** For the compiler only: what the methods infer their `D`, `G` and `S` from. */
  declare readonly '~types': () => Types<Declarations, Entries, State>;
  /** For the compiler only: how this container differs from the `Module` type that it is assigned to. */
  declare readonly '~fits': <M>(description: Exactly<M>) => Compared<Declarations, Entries, M>;

  /**
   * Makes an empty container. Only `ambient` and `run` need a `context`.
   * @example
   * new Container({ context: new AsyncLocalStorage() });
   */
  constructor(options?: ContainerOptions, ...none: Fresh<Declarations>);
  constructor(options?: ContainerOptions) {
    openRoot(this, options);
  }

  /**
   * Registers a value as it is, even `undefined`, a function or a promise. It is disposed only with a `dispose`
   * option. On a scope, it supplies a declared scope value.
   * @example
   * container.registerValue('config', process.env, { schema: configSchema });
   */
  // prettier-ignore
  registerValue<
    C, D, G, S, K extends Key, T extends ValueFor<D, G, S, K, O>, O extends Schema, Replace extends boolean = false,
  >(
    this: Self<C, D, G, S>,
    key: ValueKey<D, G, S, K, O, Replace>,
    value: T,
    options?: ValueOptions<Output<T, O>, O, Replace>,
  ): WithValue<C, D, G, S, K, Output<T, O>, Replace>;
  registerValue(...args: unknown[]): unknown {
    operations.registerValue(scopeOf(this), parse.parseValue(args));
    return this;
  }

  /**
   * Registers an object that you built. With no key, its class is the key.
   * @example
   * container.registerInstance(new SystemClock()).resolve(SystemClock);
   */
  registerInstance<C, D, G, S, T extends object>(this: Self<C, D, G, S>, object: T): WithDerived<C, D, G, S, T>;
  /**
   * Registers an object that you built, under a key. It is disposed only with a `dispose` option.
   * @example
   * container.registerInstance(Clock, new SystemClock());
   */
  // prettier-ignore
  registerInstance<
    C, D, G, S, K extends Key, T extends object & ValueFor<D, G, S, K, O>, O extends Schema,
    Replace extends boolean = false,
  >(
    this: Self<C, D, G, S>,
    key: ValueKey<D, G, S, K, O, Replace>,
    object: T,
    options?: ValueOptions<Output<T, O>, O, Replace>,
  ): WithValue<C, D, G, S, K, Output<T, O>, Replace>;
  registerInstance(...args: unknown[]): unknown {
    operations.registerValue(scopeOf(this), parse.parseInstance(args));
    return this;
  }

  /**
   * Registers `{ create(...args) }`, for objects that need arguments known only at run time. You dispose what it
   * creates. A class's factory has the key `myClassFactory`.
   * @example
   * container.registerFactory('invoiceFactory', ({ mailer }, id: string) => new Invoice(id, mailer));
   */
  // prettier-ignore
  registerFactory<
    C, D, G, S, K extends Key, P extends Creator<D, G, K>, Replace extends boolean = false,
    Arg = unknown, ArgNames extends PropertyKey = never,
  >(
    this: Self<C, D, G, S>,
    key: FactoryKey<D, G, S, K, P, Replace>,
    create: P | Peek<Arg, ArgNames>,
    options?: CommonOptions<Replace>,
    ...none: WithProvider<K, Arg, ArgNames>
  ): WithFactory<C, D, G, S, K, P>;
  /**
   * Registers `{ create(...args) }`, which does `new MyClass(...args)`, under the key `myClassFactory`. The compiler
   * can't see that name, so declare it to resolve it.
   * @example
   * new Container<{ invoiceFactory: Factory<[id: string], Invoice> }>().registerFactory(Invoice);
   */
  registerFactory<C, D, G, S, K extends Key, Arg = unknown>(
    this: Self<C, D, G, S>,
    target: K,
    options?: CommonOptions | Inferring<Arg>,
    ...none: WithoutProvider<K, Arg>
  ): WithClassFactory<C, D, G, S, K>;
  registerFactory(...args: unknown[]): unknown {
    operations.register(scopeOf(this), parse.parseFactory(args));
    return this;
  }

  /**
   * Registers a service that is built once, by this container, whoever asks first.
   * @example
   * container.registerSingleton('mailer', Mailer, ['config']);
   */
  // prettier-ignore
  registerSingleton<
    C, D, G, S, K extends Key,
    P extends Provider<D, G, KindIn<S, 'singleton'>, Chosen<B, I>, Wanted<D, K>>,
    Init extends Hook<D, G, KindIn<S, 'singleton'>, Handed<P, O, Async>>,
    O extends Schema, const B extends List = never, const I extends Inject = {}, Replace extends boolean = false,
    Async extends boolean = true, Arg = unknown, ArgNames extends PropertyKey = never,
  >(
    this: Self<C, D, G, S>,
    key: ServiceKey<D, G, S, K, P, Chosen<B, I>, Init, O, Replace, Async>,
    provider: P | Peek<Arg, ArgNames>,
    options?: Options<'singleton', Known<D, G>, Handed<P, O, Async>, B, I, Init, O, Replace, Async>,
    ...none: WithProvider<K, Arg, ArgNames>
  ): WithService<C, D, G, S, 'singleton', K, P, Chosen<B, I>, Init, O, Replace, Async>;
  /**
   * Registers a class under itself, to be built once. Its name is a key too: `Repo` and `repo`.
   * @example
   * container.registerSingleton(Mailer, ['config']).resolve(Mailer);
   */
  // prettier-ignore
  registerSingleton<
    C, D, G, S, K extends Key,
    Init extends Hook<D, G, KindIn<S, 'singleton'>, Handed<K, O, Async>>,
    O extends Schema, const B extends List = never, const I extends Inject = {}, Replace extends boolean = false,
    Async extends boolean = true, Arg = unknown,
  >(
    this: Self<C, D, G, S>,
    target: ServiceKey<D, G, S, K, K, Chosen<B, I>, Init, O, Replace, Async>,
    options?:
      | Options<'singleton', Known<D, G>, Handed<K, O, Async>, B, I, Init, O, Replace, Async>
      | Inferring<Arg>,
    ...none: WithoutProvider<K, Arg>
  ): WithService<C, D, G, S, 'singleton', K, K, Chosen<B, I>, Init, O, Replace, Async>;
  registerSingleton(...args: unknown[]): unknown {
    operations.register(scopeOf(this), parse.parseService('singleton', args));
    return this;
  }

  /**
   * Registers a service that is built once for each scope, and disposed with it.
   * @example
   * container.registerScoped('orders', OrderService); // constructor({ db, user })
   */
  // prettier-ignore
  registerScoped<
    C, D, G, S, K extends Key,
    P extends Provider<D, G, KindIn<S, 'scoped'>, Chosen<B, I>, Wanted<D, K>>,
    Init extends Hook<D, G, KindIn<S, 'scoped'>, Handed<P, O, Async>>,
    O extends Schema, const B extends List = never, const I extends Inject = {}, Replace extends boolean = false,
    Async extends boolean = true, Arg = unknown, ArgNames extends PropertyKey = never,
  >(
    this: Self<C, D, G, S>,
    key: ServiceKey<D, G, S, K, P, Chosen<B, I>, Init, O, Replace, Async>,
    provider: P | Peek<Arg, ArgNames>,
    options?: Options<'scoped', Known<D, G>, Handed<P, O, Async>, B, I, Init, O, Replace, Async>,
    ...none: WithProvider<K, Arg, ArgNames>
  ): WithService<C, D, G, S, 'scoped', K, P, Chosen<B, I>, Init, O, Replace, Async>;
  /**
   * Registers a class under itself, to be built once in each scope. Its name is a key too: `Repo` and `repo`.
   * @example
   * container.registerScoped(OrderService).createScope({ user }).resolve(OrderService);
   */
  // prettier-ignore
  registerScoped<
    C, D, G, S, K extends Key,
    Init extends Hook<D, G, KindIn<S, 'scoped'>, Handed<K, O, Async>>,
    O extends Schema, const B extends List = never, const I extends Inject = {}, Replace extends boolean = false,
    Async extends boolean = true, Arg = unknown,
  >(
    this: Self<C, D, G, S>,
    target: ServiceKey<D, G, S, K, K, Chosen<B, I>, Init, O, Replace, Async>,
    options?:
      | Options<'scoped', Known<D, G>, Handed<K, O, Async>, B, I, Init, O, Replace, Async>
      | Inferring<Arg>,
    ...none: WithoutProvider<K, Arg>
  ): WithService<C, D, G, S, 'scoped', K, K, Chosen<B, I>, Init, O, Replace, Async>;
  registerScoped(...args: unknown[]): unknown {
    operations.register(scopeOf(this), parse.parseService('scoped', args));
    return this;
  }

  /**
   * Registers a service that is built each time it is asked for, and disposed with the scope or singleton that it was
   * built for. If you resolve one from the root, you dispose it.
   * @example
   * container.registerTransient('stopwatch', Stopwatch);
   */
  // prettier-ignore
  registerTransient<
    C, D, G, S, K extends Key,
    P extends Provider<D, G, KindIn<S, 'transient'>, Chosen<B, I>, Wanted<D, K>>,
    Init extends Hook<D, G, KindIn<S, 'transient'>, Handed<P, O, Async>>,
    O extends Schema, const B extends List = never, const I extends Inject = {}, Replace extends boolean = false,
    Async extends boolean = true, Arg = unknown, ArgNames extends PropertyKey = never,
  >(
    this: Self<C, D, G, S>,
    key: ServiceKey<D, G, S, K, P, Chosen<B, I>, Init, O, Replace, Async>,
    provider: P | Peek<Arg, ArgNames>,
    options?: Options<'transient', Known<D, G>, Handed<P, O, Async>, B, I, Init, O, Replace, Async>,
    ...none: WithProvider<K, Arg, ArgNames>
  ): WithService<C, D, G, S, 'transient', K, P, Chosen<B, I>, Init, O, Replace, Async>;
  /**
   * Registers a class under itself, to be built each time. Its name is a key too: `Repo` and `repo`.
   * @example
   * container.registerTransient(Stopwatch).resolve(Stopwatch);
   */
  // prettier-ignore
  registerTransient<
    C, D, G, S, K extends Key,
    Init extends Hook<D, G, KindIn<S, 'transient'>, Handed<K, O, Async>>,
    O extends Schema, const B extends List = never, const I extends Inject = {}, Replace extends boolean = false,
    Async extends boolean = true, Arg = unknown,
  >(
    this: Self<C, D, G, S>,
    target: ServiceKey<D, G, S, K, K, Chosen<B, I>, Init, O, Replace, Async>,
    options?:
      | Options<'transient', Known<D, G>, Handed<K, O, Async>, B, I, Init, O, Replace, Async>
      | Inferring<Arg>,
    ...none: WithoutProvider<K, Arg>
  ): WithService<C, D, G, S, 'transient', K, K, Chosen<B, I>, Init, O, Replace, Async>;
  registerTransient(...args: unknown[]): unknown {
    operations.register(scopeOf(this), parse.parseService('transient', args));
    return this;
  }

  /**
   * Registers services described as data: all of them, or none if one is refused.
   * @example
   * container.register([{ provider: UserRepo }, { key: 'orders', provider: OrderService, lifetime: 'scoped' }]);
   */
  register<C, D, G, S, const Defs extends readonly unknown[], Providers extends readonly unknown[]>(
    this: Self<C, D, G, S>,
    definitions: DefinitionList<D, G, S, Defs, Providers>,
  ): WithDefinitions<C, D, G, S, Defs[number]>;
  /**
   * Registers one service described as data.
   * @example
   * container.register({ key: 'orders', provider: OrderService, lifetime: 'scoped' });
   */
  // prettier-ignore
  register<
    C, D, G, S,
    P extends Provider<D, G, DefinitionKind<S, L>, I, Wanted<D, K>>,
    Init extends Hook<D, G, DefinitionKind<S, L>, Handed<P, O, Async>>,
    O extends Schema, K extends Key = never, L extends AnyLifetime = never, const I extends Inject = {},
    Replace extends boolean = false, Item = never, Async extends boolean = true,
  >(
    this: Self<C, D, G, S>,
    definition: OneDefinition<D, G, S, K, P, L, I, Init, O, Replace, Async> | AnyList<Item>,
    ...none: NotAList<Item>
  ): WithService<C, D, G, S, LifetimeOf<L>, KeyOrClass<K, P>, P, I, Init, O, Replace, Async>;
  register(...args: unknown[]): unknown {
    operations.registerAll(scopeOf(this), parse.parseDefinitions(args));
    return this;
  }

  /**
   * Registers a second key for whatever `key` gives.
   * @example
   * container.registerAlias('store', 'db');
   */
  registerAlias<C, D, G, S, K extends Key, Target extends AnyKey<D, G>, Replace extends boolean = false>(
    this: Self<C, D, G, S>,
    alias: AliasKey<D, G, S, K, Target, Replace>,
    key: Target,
    options?: CommonOptions<Replace>,
  ): With<C, D, G, S, K, AliasEntry<D, K, Target>, Replace>;
  registerAlias(...args: unknown[]): unknown {
    operations.register(scopeOf(this), parse.parseAlias(args));
    return this;
  }

  /**
   * Declares values that each scope brings.
   * @example
   * container.declareScoped<{ user: User }>('user').createScope({ user });
   */
  declareScoped<V = {}, Keys extends Key[] = Extract<keyof V, Key>[]>(
    ...keys: Keys & StrictKeys<Entries, State, V, Keys>
  ): Retyped<this, Declarations, Entries | Declared<Declarations, V, Keys[number]>, State>;
  declareScoped(...keys: unknown[]): unknown {
    operations.registerAll(scopeOf(this), parse.parseScopeValues(keys));
    return this;
  }

  /**
   * Gives registered names the type of an interface, for consumers, `resolve` and `override`. Their needs stay checked.
   * At run time it only returns the container.
   * @example
   * container.registerSingleton('mailer', SmtpMailer).as<{ mailer: Mailer }>();
   */
  as<V extends Implemented<Declarations, Entries, V>>(): WithInterfaces<this, Declarations, Entries, State, V>;
  as(): unknown {
    return this;
  }

  /**
   * Refuses wiring that is legal but almost always wrong, such as an override of a misspelt key: at compile time, and
   * in `validate()` and `start()`. Forks and scopes inherit it. Start new wiring with it.
   * @example
   * const wiring = new Container().strict().registerSingleton('mailer', Mailer);
   */
  strict<C, D, G, S>(this: Self<C, D, G, S>): Retyped<C, D, G, S | 'strict'>;
  strict(): unknown {
    operations.strict(scopeOf(this));
    return this;
  }

  /**
   * Gives a service, or an array or object of them. It throws `NOT_READY` if one is async and hasn't settled.
   * @example
   * const [db, mailer] = app.resolve(['db', Mailer]);
   */
  resolve<D, G, S, const K extends Askable<D, G>>(
    this: Typed<D, G, S>,
    dependency: Asking<D, G, S, K, true>,
  ): Gives<D, G, K>;
  resolve(dependency: unknown): unknown {
    return operations.resolve(scopeOf(this), dependency);
  }

  /**
   * Like `resolve`, but waits for async services, and builds independent ones concurrently.
   * @example
   * const db = await container.resolveAsync('db');
   */
  resolveAsync<D, G, S, const K extends Askable<D, G>>(
    this: Typed<D, G, S>,
    dependency: Asking<D, G, S, K, false>,
  ): Promise<Awaited<Gives<D, G, K>>>;
  resolveAsync(dependency: unknown): Promise<unknown> {
    return operations.resolveAsync(scopeOf(this), dependency);
  }

  /**
   * Gives the deps object, on which reading a property resolves that key.
   * @example
   * const { db, mailer } = app.export();
   */
  export(): Exported<Declarations, Entries, State>;
  export(): object {
    return operations.exportDeps(scopeOf(this));
  }

  /**
   * Builds a class or calls a function that isn't registered, with injection. You dispose the result.
   * @example
   * app.invoke(({ db }) => db.migrate());
   */
  invoke<D, G, S, P extends Provider<D, G, 'transient', I>, const I extends Inject = {}>(
    this: Typed<D, G, S>,
    provider: Invoking<D, G, S, P, I>,
    inject?: I,
  ): ResultOf<P>;
  invoke(target: unknown, inject?: unknown): unknown {
    return operations.invoke(scopeOf(this), target, inject);
  }

  /**
   * Tells whether a key is registered or overridden, here or in a parent. It builds nothing.
   * @example
   * if (app.has('metrics')) app.resolve('metrics').flush();
   */
  has(key: Key): boolean {
    return operations.has(scopeOf(this), key);
  }

  /**
   * Lists the registered keys in registration order, parents first.
   * @example
   * app.keys(); // ['config', 'db', Mailer]
   */
  keys(): Key[] {
    return operations.keys(scopeOf(this));
  }

  /**
   * How many keys `keys()` lists.
   * @example
   * new Container().registerValue('port', 80).size; // 1
   */
  get size(): number {
    return operations.size(scopeOf(this));
  }

  /**
   * Checks the whole graph, builds every singleton, then runs the `start` hooks. If one fails, or `timeout` passes,
   * what had started is stopped and disposed.
   * @example
   * const app = await wiring.start();
   */
  start<C, D, G, S, const Only extends readonly AnyKey<D, G>[] = []>(
    this: Unless<Starting<D, G, S, Only[number]>, Self<C, D, G, S>>,
    options?: StartOptions<KnownKeys<D, G, Only>>,
  ): Promise<Retyped<C, InUse<D, G>, G, S | 'started'>>;
  async start(...args: unknown[]): Promise<unknown> {
    await operations.start(scopeOf(this), args);
    return this;
  }

  /**
   * Opens a scope, which sees this container's registrations and has scoped services of its own. You dispose it.
   * @example
   * await using scope = app.createScope({ user });
   */
  createScope<C, D, G, S, V extends ScopeValues<D, G> = {}>(
    this: Self<C, D, G, S>,
    values?: Giving<D, G, V>,
  ): OpenedScope<C, D, G, S, V>;
  createScope(values?: unknown): unknown {
    return operations.openScope(scopeOf(this), values).container;
  }

  /**
   * Runs `fn` in a new scope, then disposes the scope and tells its disposers whether `fn` failed.
   * @example
   * await app.withScope((scope) => scope.resolve('jobs').runNext());
   */
  withScope<C, D, G, S, R>(this: Self<C, D, G, S>, fn: (scope: OpenedScope<C, D, G, S, {}>) => R): Promise<Awaited<R>>;
  /**
   * Runs `fn` in a new scope that has these values, then disposes it and tells its disposers whether `fn` failed.
   * @example
   * const total = await app.withScope({ user }, (scope) => scope.resolve('orders').place(cart));
   */
  withScope<C, D, G, S, R, V extends ScopeValues<D, G> = {}>(
    this: Self<C, D, G, S>,
    values: Giving<D, G, V> | undefined,
    fn: (scope: OpenedScope<C, D, G, S, V>) => R,
  ): Promise<Awaited<R>>;
  withScope(...args: unknown[]): Promise<unknown> {
    return operations.withScope(scopeOf(this), args);
  }

  /**
   * Runs `fn` with this scope active for `ambient`, and doesn't dispose it. The container needs a `context`.
   * @example
   * scope.run(() => next());
   */
  run<R>(fn: () => R): R;
  run(fn: unknown): unknown {
    return operations.run(scopeOf(this), fn);
  }

  /**
   * Runs the `stop` hooks, waits for running scopes and builds, then disposes everything, dependents first. `error`
   * tells the disposers that the work failed; `timeout` and `signal` end the waiting. Don't await it inside work that
   * it waits for.
   * @example
   * await app.dispose({ timeout: 20_000, disposerTimeout: 5_000 });
   */
  dispose(options?: DisposeOptions): Promise<void> {
    return operations.dispose(scopeOf(this), options);
  }

  /**
   * The same as `dispose()`, for `await using`.
   * @example
   * await using app = await wiring.start();
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /**
   * Copies another container's registrations, with their decorators and rewiring, and none of its instances.
   * @example
   * const wiring = new Container().import(billing).import(shipping);
   */
  import<C, D, G, S, D2, G2, S2>(this: Self<C, D, G, S>, other: Typed<D2, G2, S2>): Imported<C, D, G, S, D2, G2>;
  import(other: unknown): unknown {
    operations.importFrom(scopeOf(this), other);
    return this;
  }

  /**
   * Makes an independent, unstarted copy: the same registrations, overrides, decorators and interceptors.
   * @example
   * const app = await wiring.fork().override('db', fakeDb).start();
   */
  fork<C, D, G, S>(this: Self<C, D, G, S>): Retyped<C, InUse<D, G>, G, Exclude<S, 'started'>>;
  fork(): unknown {
    return operations.fork(scopeOf(this)).container;
  }

  /**
   * Makes a key give exactly this value, whether it is registered earlier or later. Its dependents are rebuilt.
   * The value may be a deep partial of the service, and isn't merged with the real one.
   * @example
   * wiring.fork().override('mailer', { send: vi.fn() });
   */
  override<C, D, G, S, K extends AnyKey<D, G>, T extends Fake<Overriding<D, G, K>>>(
    this: Self<C, D, G, S>,
    key: OverrideKey<D, G, S, K>,
    value: T,
  ): WithOverride<C, D, G, S, K, T>;
  override(...args: unknown[]): unknown {
    operations.override(scopeOf(this), args);
    return this;
  }

  /**
   * Removes one of this container's overrides, or all of them.
   * @example
   * app.restore('mailer');
   */
  restore<C, D, G, S, K extends AnyKey<D, G>>(this: Self<C, D, G, S>, key?: K): Restored<C, D, G, S, K>;
  restore(key?: Key): unknown {
    operations.restore(scopeOf(this), key);
    return this;
  }

  /**
   * Disposes a key's instance and its dependents, or every instance, so that they are rebuilt. Values stay open, and
   * what work in flight is using waits for a later `release` or `dispose`.
   * @example
   * await app.release('db');
   */
  release<D, G, S, K extends AnyKey<D, G>>(this: Typed<D, G, S>, key?: KnownKey<D, G, K>): Promise<void>;
  release(key?: Key): Promise<void> {
    return operations.release(scopeOf(this), key);
  }

  /**
   * Unregisters a key. What was built from it is dropped, and disposed by the next `release` or `dispose`.
   * @example
   * wiring.fork().remove('server');
   */
  remove<C, D, G, S, K extends AnyKey<D, G>>(this: Self<C, D, G, S>, key: KnownKey<D, G, K>): Removed<C, D, G, S, K>;
  remove(key: Key): unknown {
    operations.remove(scopeOf(this), key);
    return this;
  }

  /**
   * Unregisters everything that this container registered, and removes its overrides.
   * @example
   * container.clear().size; // 0
   */
  clear<C, D, G, S>(this: Self<C, D, G, S>): Cleared<C, D, G, S>;
  clear(): unknown {
    operations.clear(scopeOf(this));
    return this;
  }

  /**
   * Wraps a service. Decorators stack in order, and disposal goes to the original.
   * @example
   * container.decorate('repo', (repo, { cache }) => new CachedRepo(repo, cache));
   */
  decorate<C, D, G, S, K extends AnyKey<D, G>, P extends Hook<D, G, KindOf<G, K>, Gives<D, G, K>>>(
    this: Self<C, D, G, S>,
    key: KnownKey<D, G, K>,
    decorator: Decorating<D, G, K, P>,
  ): Decorated<C, D, G, S, K, P>;
  decorate(key: Key, decorator: unknown): unknown {
    operations.decorate(scopeOf(this), key, decorator);
    return this;
  }

  /**
   * Gives one consumer something else where it asks for a key, or edits its inject list.
   * @example
   * container.rewire('mailer', { config: 'devConfig' });
   */
  rewire<C, D, G, S, K extends AnyKey<D, G>, const Change extends Rewiring>(
    this: Self<C, D, G, S>,
    key: KnownKey<D, G, K>,
    change: Rewire<D, G, K, Change>,
  ): Rewired<C, D, G, S, K, Change>;
  rewire(key: Key, change: unknown): unknown {
    operations.rewire(scopeOf(this), key, change);
    return this;
  }

  /**
   * Wraps every run of a provider, here and in scopes. The first interceptor is outermost.
   * @example
   * container.intercept((build, next) => (console.log(build.path.join(' -> ')), next()));
   */
  intercept(interceptor: Interceptor): this {
    operations.intercept(scopeOf(this), interceptor);
    return this;
  }

  /**
   * Calls `observer` when a build, or a `start`, `stop` or `dispose` step, begins. The function that it returns, if
   * any, is called when the step ends. Forks and scopes inherit it, and it can't change an outcome.
   * @example
   * container.observe(({ phase, key }) => ({ failed }) => console.log(phase, key, failed ? 'failed' : 'done'));
   */
  observe(observer: Observer): this {
    operations.observe(scopeOf(this), observer);
    return this;
  }

  /**
   * Lists every problem in the wiring. It builds nothing.
   * @example
   * expect(wiring.validate()).toEqual([]);
   */
  validate(): Problem[] {
    return operations.validate(scopeOf(this));
  }

  /**
   * Describes the registrations and their edges as JSON-safe data, with no values in it.
   * @example
   * console.log(toMermaid(wiring.graph()));
   */
  graph(): Graph {
    return operations.graph(scopeOf(this));
  }
}

// Only the constructor uses the result, so a bundler keeps this call exactly when it keeps the class.
const openRoot = /* @__PURE__ */ operations.setUpClass(Container);

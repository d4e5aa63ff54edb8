// The options of the `register*` methods.
import type { Outcome } from '../base/public-types.js';
import type { List, Redirects } from './dependencies.js';
import type { HostSignal } from './lifecycle.js';
import type { AnyFunction, Fixed } from './logic.js';
import type { ServiceOf } from './providers.js';

/** The part of a Standard Schema (zod, valibot, arktype) that is used. */
export interface Schema {
  readonly '~standard': {
    readonly version?: number;
    readonly vendor?: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly input?: unknown; readonly output: unknown } | undefined;
  };
}

/** The output of the schema `O`. With no schema, `O` is all of {@link Schema} and the service stays a `T`. */
export type Output<T, O extends Schema> = Schema extends O ? T : OutputOf<O['~standard']>;
type OutputOf<Standard extends Schema['~standard']> = 'types' extends keyof Standard
  ? NonNullable<Standard['types']>['output']
  : Validated<ReturnType<Standard['validate']>>;
type Validated<Result> = Result extends { readonly value: infer T } ? T : unknown extends Result ? unknown : never;

/** The service that a hook is given. Until the compiler has looked at an inline provider, any hook must pass. */
export type Handed<P, O extends Schema, Async = true> = AnyFunction extends P
  ? unknown extends P
    ? Output<P, O>
    : never
  : Output<ServiceOf<P, Async>, O>;

/** The options of an alias or a factory, which every registration has. */
export interface CommonOptions<Replace = boolean> {
  /**
   * The tags under which `tagged` finds it.
   * @example
   * container.registerSingleton('sales', SalesReport, { tags: ['report'] });
   */
  tags?: readonly string[] | undefined;
  /**
   * Takes the place of the registration that has this key. What was built from that is rebuilt.
   * @example
   * container.registerSingleton('mailer', FakeMailer, { replace: true });
   */
  replace?: Replace | undefined;
}

/** The options of a value or an instance. */
export interface ValueOptions<T, O = Schema, Replace = boolean> extends CommonOptions<Replace> {
  /**
   * A synchronous Standard Schema. Its output becomes the service, and gives it its type.
   * @example
   * container.registerValue('config', process.env, { schema: z.object({ PORT: z.coerce.number() }) });
   */
  schema?: O | undefined;
  /**
   * How to dispose the service, or `false` if it must not be. Without this, a service that was built is disposed
   * through its `Symbol.asyncDispose`, `Symbol.dispose` or `dispose` method, and a value is left alone.
   * @example
   * container.registerScoped('tx', begin, { dispose: (tx, { failed }) => (failed ? tx.rollback() : tx.commit()) });
   */
  dispose?: false | ((service: Fixed<T>, outcome: Outcome) => unknown) | undefined;
}

/** The options of a scoped or transient service, which a singleton has too. */
export interface ServiceOptions<T, I, Init, O, Replace, Async> extends ValueOptions<T, O, Replace> {
  /**
   * A list gives positional arguments in place of the deps object. A map redirects some of the deps object's names.
   * @example
   * container.registerSingleton('reports', Reports, { inject: { db: 'replica' } });
   */
  inject?: I | undefined;
  /**
   * `false` stops `validate()` from holding this provider's parameter names against its wiring.
   * @example
   * container.registerSingleton('copy', Copy, { inject: ['target', 'source'], checkNames: false });
   */
  checkNames?: boolean | undefined;
  /**
   * Runs after the provider, before anyone gets the service. It may be async.
   * @example
   * container.registerSingleton('cache', Cache, { init: (cache, { db }) => cache.warm(db) });
   */
  init?: Init | undefined;
  /**
   * `false` takes a function's result as it is, for a query builder or a promise that is itself the service.
   * @example
   * container.registerTransient('users', ({ knex }) => knex('users'), { async: false });
   */
  async?: Async | undefined;
  /**
   * Closes the service by force, when a shutdown runs out of time before it is disposed, or its own disposer does. It
   * is synchronous, and runs once at most.
   * @example
   * container.registerSingleton('server', createServer, { abort: (server) => server.closeAllConnections() });
   */
  abort?: ((service: Fixed<T>) => unknown) | undefined;
}

/** The options of a singleton. */
export interface SingletonOptions<T, I, Init, O, Replace, Async> extends ServiceOptions<T, I, Init, O, Replace, Async> {
  /**
   * Starts the service, as a server's `listen` does. `start()` runs it once every singleton is built, after the hooks of its dependencies.
   * `signal` aborts if that start fails, or the container is disposed during it.
   * @example
   * container.registerSingleton('server', createServer, { start: (server) => server.listen({ port: 8080 }) });
   */
  start?: ((service: Fixed<T>, context: { signal: HostSignal }) => unknown) | undefined;
  /**
   * Stops the service from taking new work. Every `stop` runs at the start of shutdown, while the container still works.
   * @example
   * container.registerSingleton('server', listen, { stop: (server) => server.close() });
   */
  stop?: ((service: Fixed<T>) => unknown) | undefined;
}

/** The last argument of the three lifetimes: a bare inject list `B`, or options. */
export type Options<L, Names, T, B extends List, I, Init, O, Replace, Async> =
  | readonly [...B]
  | Completing<Names>
  | (L extends 'singleton'
      ? SingletonOptions<T, I | Completing<Names>, Init, O, Replace, Async>
      : ServiceOptions<T, I | Completing<Names>, Init, O, Replace, Async>);

/**
 * Admits nothing that an inject list doesn't, and makes an editor offer these names in it. Were it an array type, the
 * compiler would match an array argument with it, and not infer the list.
 */
export type Completing<Names> = readonly [Names, ...Names[]];

export type Inject = List | Redirects;

/** The bare list `B` if one was passed, or else the `inject` option `I`. */
export type Chosen<B, I> = [B] extends [never] ? I : B;

// The options of the `register*` methods.
import type { Outcome } from '../base/public-types.js';
import type { List, Redirects } from './dependencies.js';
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
export type Handed<P, O extends Schema> = AnyFunction extends P
  ? unknown extends P
    ? Output<P, O>
    : never
  : Output<ServiceOf<P>, O>;

/** The options of an alias or a factory, which every registration has. */
export interface CommonOptions<Replace = boolean> {
  /**
   * The tags under which `tagged` finds it.
   * @example
   * container.registerSingleton('sales', SalesReport, { tags: ['report'] });
   */
  tags?: readonly string[] | undefined;
  /**
   * Takes the place of the registration that has this key. What was built from that is built anew.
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
   * How to release the service, or `false` if it must not be. Without this, a service that was built is released
   * through its `Symbol.asyncDispose`, `Symbol.dispose` or `dispose` method, and a value is left alone.
   * @example
   * container.registerScoped('tx', begin, { dispose: (tx, { failed }) => (failed ? tx.rollback() : tx.commit()) });
   */
  dispose?: false | ((service: Fixed<T>, outcome: Outcome) => unknown) | undefined;
}

/** The options of a scoped or transient service. */
export interface ServiceOptions<T, I, Init, O, Replace> extends ValueOptions<T, O, Replace> {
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
}

/** The options of a singleton. */
export interface SingletonOptions<T, I, Init, O, Replace> extends ServiceOptions<T, I, Init, O, Replace> {
  /**
   * Stops it from taking work in. Every `stop` runs at the start of shutdown, while the container still works.
   * @example
   * container.registerSingleton('server', listen, { stop: (server) => server.close() });
   */
  stop?: ((service: Fixed<T>) => unknown) | undefined;
}

/** The last argument of the three lifetimes: a bare inject list `B`, or options. */
export type Options<L, T, B extends List, I, Init, O, Replace> =
  | readonly [...B]
  | (L extends 'singleton' ? SingletonOptions<T, I, Init, O, Replace> : ServiceOptions<T, I, Init, O, Replace>);

export type Inject = List | Redirects;

/** The bare list `B` if one was passed, or else the `inject` option `I`. */
export type Chosen<B, I> = [B] extends [never] ? I : B;

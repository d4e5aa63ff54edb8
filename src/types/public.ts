// The types that users write.
import type { Key } from './dependencies.js';
import type { Column } from './logic.js';
import type { Askable, Asking } from './resolving.js';
import type { InUse, Retyped, Typed } from './self.js';
import type { Gives, Services } from './services.js';
import type { GivenEach, IsStrict } from './state.js';

/**
 * The name-to-type map of a container.
 * @example
 * type Db = ServicesOf<typeof wiring>['db'];
 */
export type ServicesOf<C> = C extends Typed<infer D, infer G, unknown> ? Services<D, G> : never;

/**
 * What `start()` gives: the container, from which async singletons can be resolved synchronously.
 * @example
 * const countUsers = (app: Started<typeof wiring>) => app.resolve('db').count('users');
 */
export type Started<C> = C extends Typed<infer D, infer G, infer S> ? Retyped<C, InUse<D, G>, G, S | 'started'> : never;

/**
 * A scope that has all its values, of the container once it is started.
 * @example
 * const placeOrder = (scope: ScopeOf<typeof wiring>, cart: Cart) => scope.resolve('orders').place(cart);
 */
export type ScopeOf<C> =
  C extends Typed<infer D, infer G, infer S>
    ? Retyped<
        C,
        InUse<D, G>,
        G,
        'scope' | 'started' | (IsStrict<S> extends true ? 'strict' : never) | GivenEach<Column<G, 'declaredName'>>
      >
    : never;

/**
 * The read-only side of a container. Any container or scope that can hand out these services now will do.
 * @example
 * const countUsers = (app: Resolver<{ db: Db }>) => app.resolve('db').count('users');
 */
export interface Resolver<Offered = Record<string, unknown>> {
  /**
   * Gives a service by its name.
   * @example
   * const db = app.resolve('db');
   */
  resolve<K extends keyof Offered>(key: K): Offered[K];
  /**
   * Gives any other dependency.
   * @example
   * const [db, mailer] = app.resolve(['db', Mailer]);
   */
  resolve<const K extends Askable<Offered, never>>(
    dependency: Asking<Offered, never, never, K, true>,
  ): Gives<Offered, never, K>;
  /**
   * Gives a service by its name, and waits for it if it is async.
   * @example
   * const db = await app.resolveAsync('db');
   */
  resolveAsync<K extends keyof Offered>(key: K): Promise<Awaited<Offered[K]>>;
  /**
   * Gives any other dependency, and waits for the async services in it.
   * @example
   * const [db, mailer] = await app.resolveAsync(['db', Mailer]);
   */
  resolveAsync<const K extends Askable<Offered, never>>(
    dependency: Asking<Offered, never, never, K, false>,
  ): Promise<Awaited<Gives<Offered, never, K>>>;
  /**
   * Gives the deps object, on which reading a property resolves that key.
   * @example
   * const { db } = app.export();
   */
  export(): Readonly<Offered>;
  /**
   * Tells whether a key is registered or overridden. It builds nothing.
   * @example
   * if (app.has('metrics')) report(app);
   */
  has(key: Key): boolean;
  /**
   * Lists the registered keys in registration order, parents first.
   * @example
   * app.keys(); // ['config', 'db', Mailer]
   */
  keys(): Key[];
  /**
   * How many keys `keys()` lists.
   * @example
   * app.size; // 3
   */
  readonly size: number;
}

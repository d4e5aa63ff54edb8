// The types that users write.
import type { Key } from './dependencies.js';
import type { Column } from './logic.js';
import type { Marks } from './registering.js';
import type { Askable, Asking } from './resolving.js';
import type { InUse, Retyped, Typed } from './self.js';
import type { Gives, Services } from './services.js';

/**
 * The name-to-type map of a container.
 * @example
 * type Db = ServicesOf<typeof wiring>['db'];
 */
export type ServicesOf<C> = C extends Typed<infer D, infer G, unknown> ? Services<D, G> : never;

/**
 * A scope that has all its values, of the container once it is started.
 * @example
 * const placeOrder = (scope: ScopeOf<typeof wiring>, cart: Cart) => scope.resolve('orders').place(cart);
 */
export type ScopeOf<C> =
  C extends Typed<infer D, infer G, unknown>
    ? Retyped<C, InUse<D, G>, G, 'scope' | 'started' | Marks<Column<G, 'declaredName'>>>
    : never;

/**
 * The read-only side of a container. Any container or scope that can hand out these services now will do.
 * @example
 * const countUsers = (app: Resolver<{ db: Db }>) => app.resolve('db').count('users');
 */
export interface Resolver<Services = Record<string, unknown>> {
  resolve<K extends keyof Services>(key: K): Services[K];
  resolve<const K extends Askable<Services, never>>(
    dependency: Asking<Services, never, never, K, true>,
  ): Gives<Services, never, K>;
  resolveAsync<K extends keyof Services>(key: K): Promise<Services[K]>;
  resolveAsync<const K extends Askable<Services, never>>(
    dependency: Asking<Services, never, never, K, true>,
  ): Promise<Gives<Services, never, K>>;
  export(): Readonly<Services>;
  has(key: Key): boolean;
  keys(): Key[];
  readonly size: number;
}

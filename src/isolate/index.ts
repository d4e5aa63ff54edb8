import * as operations from '../operations/index.js';
import type { Isolated, IsolateOptions, NotAScope, NoValues } from '../types/isolating.js';
import type { AnyKey, KnownKey } from '../types/resolving.js';
import type { ScopeValues } from '../types/scopes.js';

/**
 * Builds one service in a fork of the container, with a mock for each service that it needs. No other provider runs,
 * and registered values and overrides stay. Dispose the result when the test ends.
 * @example
 * await using test = await isolate(wiring, 'orders', { mock: vi.fn, values: { user } });
 * test.unit.place(cart);
 * expect(test.mocks.mailer.send).toHaveBeenCalled();
 */
// prettier-ignore
export function isolate<
  D, G, S, K extends AnyKey<D, G>, Mock, const Real extends readonly AnyKey<D, G>[] = [],
  V extends ScopeValues<D, G> = NoValues,
>(
  container: NotAScope<D, G, S>,
  key: KnownKey<D, G, K>,
  options: IsolateOptions<D, G, S, K, Mock, Real, V>,
): Promise<Isolated<D, G, K, Mock, Real[number]>>;
export function isolate(container: unknown, key: unknown, options: unknown): Promise<unknown> {
  return operations.isolate(container, key, options);
}

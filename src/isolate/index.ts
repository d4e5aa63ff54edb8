import * as operations from '../operations/index.js';
import type { Isolated, IsolateOptions } from '../types/isolating.js';
import type { AnyKey, KnownKey } from '../types/resolving.js';
import type { Typed } from '../types/self.js';

/**
 * Builds one service in a fork of the container, with a mock for each service that it needs. No other provider runs,
 * and registered values and overrides stay. Dispose the result when the test ends.
 * @example
 * await using test = await isolate(wiring, 'orders', { mock: vi.fn, values: { user } });
 * test.unit.place(cart);
 * expect(test.mocks.mailer.send).toHaveBeenCalled();
 */
export function isolate<D, G, S, K extends AnyKey<D, G>, M, Real extends AnyKey<D, G> = never>(
  container: Typed<D, G, S>,
  key: KnownKey<D, G, K>,
  options: IsolateOptions<D, G, M, Real>,
): Promise<Isolated<D, G, K, M>>;
export function isolate(container: unknown, key: unknown, options: unknown): Promise<unknown> {
  return operations.isolate(container, key, options);
}

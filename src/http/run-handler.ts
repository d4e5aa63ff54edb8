import { isThenable } from './options.js';
import type { RequestScope } from './request-scope.js';

/**
 * Runs a handler that replies by itself, as those of Express and `node:http` do. After a hang-up the scope stays open
 * until the handler has finished. Its result is awaited here and nowhere else, as a query builder runs on each `then`.
 */
export function runHandler(scope: RequestScope, handler: () => unknown, onThrow: (error: unknown) => void): void {
  const finish = (): void => scope.handlerFinished();
  const fail = (error: unknown): void => {
    try {
      scope.fail(error);
      onThrow(error);
    } finally {
      finish();
    }
  };
  scope.handlerStarted();
  scope.run(() => {
    try {
      const result = handler();
      if (isThenable(result)) Promise.resolve(result).then(finish, fail);
      else finish();
    } catch (error) {
      fail(error);
    }
  });
}

// Operations whose signatures exist and whose behaviour is still to be built.
import type { Scope } from '../scope/scope.js';

function refuse(): never {
  throw new Error('This operation is not built yet.');
}

export const expose: (scope: Scope, keys: readonly unknown[]) => void = refuse;
export const strict: (scope: Scope) => void = refuse;
export const isolateService: (container: unknown, key: unknown, options: unknown) => Promise<unknown> = refuse;

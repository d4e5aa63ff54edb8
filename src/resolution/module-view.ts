// The `container` that a module's services get in an importer: the real one, on which the module's private keys work too.
import type { Callable } from '../base/arguments.js';
import { checkDependency } from '../base/dependency.js';
import { isKey, type Key } from '../base/keys.js';
import { type Injectable, injectableToInvoke } from '../providers/injectable.js';
import type { ModuleKeys } from '../registry/modules.js';
import type { ReadFrame } from '../scope/frame.js';
import { beginRead } from '../scope/reads.js';
import { assertUsable } from '../scope/refresh.js';
import { DISPOSING, scopeOf } from '../scope/scope.js';
import { createDepsObject } from './deps-object.js';

type Methods = Record<PropertyKey, Callable>;
type CallForCaller = (injectable: Injectable, read: ReadFrame) => unknown;

const TAKES_KEY_FIRST = ['has', 'release', 'remove', 'override', 'restore', 'decorate', 'rewire'];

class ModuleView implements ProxyHandler<Methods> {
  constructor(
    private readonly keys: ModuleKeys,
    private readonly callForCaller: CallForCaller,
  ) {}

  get(container: Methods, name: string | symbol, view: object): unknown {
    if (name === 'size') return this.keysOf(container).length;
    const member = container[name];
    if (typeof member !== 'function' || name === 'constructor') return member;
    return (...args: unknown[]) => {
      const result = this.call(container, name, args);
      return result === container ? view : result;
    };
  }

  viewOf(container: unknown): object {
    return new Proxy(container as Methods, this);
  }

  private keysOf(container: Methods): Key[] {
    return [...new Set([...(container.keys() as Key[]), ...this.keys.ownKeys])];
  }

  private translate(dependency: unknown): unknown {
    return this.keys.translateDependency(checkDependency(dependency));
  }

  private call(container: Methods, name: string | symbol, args: unknown[]): unknown {
    const [first, second] = args;
    switch (name) {
      case 'resolve':
        return container.resolve(this.translate(first));
      case 'resolveAsync':
        try {
          return container.resolveAsync(this.translate(first));
        } catch (error) {
          return Promise.reject(error);
        }
      case 'keys':
        return this.keysOf(container);
      case 'export':
        return createDepsObject(assertUsable(scopeOf(container)), undefined, this.keys, (key) =>
          container.resolve(this.keys.translate(key)),
        );
      case 'invoke': {
        const injectable = this.keys.translateInjectable(injectableToInvoke(first, second));
        return this.callForCaller(injectable, beginRead(assertUsable(scopeOf(container), DISPOSING), false));
      }
      case 'createScope':
      case 'fork':
        return this.viewOf(container[name](...args));
      case 'withScope': {
        const fn = args.at(-1);
        if (typeof fn !== 'function') break;
        return container.withScope(...args.slice(0, -1), (scope: unknown) => fn(this.viewOf(scope)));
      }
    }
    const isKeyFirst = TAKES_KEY_FIRST.includes(name as string) && isKey(first);
    return isKeyFirst ? container[name](this.keys.translate(first), ...args.slice(1)) : container[name](...args);
  }
}

export function createModuleView(container: object, keys: ModuleKeys, callForCaller: CallForCaller): object {
  return new ModuleView(keys, callForCaller).viewOf(container);
}

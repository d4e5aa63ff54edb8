import { SCOPE, type Scope } from './scope.js';

type BareConstructor = new () => { [SCOPE]: Scope | undefined };

const bareConstructors = /* @__PURE__ */ new WeakMap<object, BareConstructor>();

/** Makes containers of one class or subclass without running its constructor. `Object.create` makes larger ones. */
export function bareConstructorOf(container: object): BareConstructor {
  const prototype: object = Object.getPrototypeOf(container);
  let Bare = bareConstructors.get(prototype);
  if (!Bare) {
    Bare = function (this: { [SCOPE]: undefined }) {
      this[SCOPE] = undefined;
    } as unknown as BareConstructor;
    Bare.prototype = prototype;
    bareConstructors.set(prototype, Bare);
  }
  return Bare;
}

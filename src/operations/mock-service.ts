// The stand-in that `isolate` gives for a service: a mock function whose members are mock functions too, to any depth.
import type { Callable } from '../base/arguments.js';
import { ASYNC_DISPOSE, DISPOSE } from '../base/disposers.js';
import { isProbedName } from '../resolution/deps-object.js';

type Name = string | symbol;

/** A test runner's mock function. Vitest's and Jest's can be named, for the messages of failed assertions. */
export type MockFunction = Callable & { mockName?: (name: string) => unknown };

/** Whether reading `name` from the mock at `path` makes a member. A tool that probes for one must find nothing. */
function isMockable(path: string, name: Name): boolean {
  // Jest takes whatever has `calls.all` for a Jasmine spy. `calls` alone may be a real member, as in Twilio's client.
  if (name === 'all' && path.endsWith('.calls')) return false;
  // Printers look for `inspect` with `in`, which finds no member, so a service's own `inspect` can be mocked.
  return name === 'inspect' || !isProbedName(name);
}

/** `path` names it in messages: `db`, or `db.user.find`. */
export function mockService(path: string, createMockFunction: () => MockFunction): unknown {
  const members = new Map<Name, unknown>();
  let created: MockFunction | undefined;

  /** Made at first use, since most services of a large app are never touched by one test. */
  function mockFunction(): MockFunction {
    if (!created) (created = createMockFunction()).mockName?.(path);
    return created;
  }

  /** Vitest's and Jest's mocks are disposable, and disposing one would forget the calls that a test is about to check. */
  function belongsToMockFunction(name: Name): boolean {
    if (name === DISPOSE || name === ASYNC_DISPOSE) return false;
    // The mocks of node:test are proxies, which have `mock` but deny it to `in`.
    return name in mockFunction() || Reflect.get(mockFunction(), name) !== undefined;
  }

  /** Nothing for a name that isn't mocked. */
  function member(name: Name): unknown {
    if (!isMockable(path, name)) return undefined;
    if (!members.has(name)) members.set(name, mockService(`${path}.${String(name)}`, createMockFunction));
    return members.get(name);
  }

  // The target keeps what a test assigns. A bound function can be called with `new`, yet has no `prototype` of its own.
  const assigned = Object.defineProperties(function () {}.bind(undefined), {
    name: { value: path, writable: true },
    length: { writable: true },
  });

  return new Proxy(assigned, {
    apply: (_, self, args) => Reflect.apply(mockFunction(), self, args),
    construct: (_, args) => Reflect.construct(mockFunction(), args),
    // The container asks `'dispose' in service` of every service, which must not make the mock function.
    has: (_, name) => name in assigned || (name !== 'dispose' && belongsToMockFunction(name)),
    get(_, name) {
      if (name in assigned) return Reflect.get(assigned, name);
      return belongsToMockFunction(name) ? Reflect.get(mockFunction(), name) : member(name);
    },
    set: (_, name, value) => Reflect.set(assigned, name, value),
    // `vi.spyOn` refuses a method that has no descriptor.
    getOwnPropertyDescriptor(_, name) {
      if (name in assigned || belongsToMockFunction(name)) return Reflect.getOwnPropertyDescriptor(assigned, name);
      const value = member(name);
      return value === undefined ? undefined : { value, writable: true, configurable: true };
    },
  });
}

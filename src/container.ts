import { ASYNC_DISPOSE } from './disposal.js';
import * as changes from './engine/changes.js';
import { exportedDeps } from './engine/deps.js';
import * as inspect from './engine/inspect.js';
import { importFrom, register, registerAll, registerValue } from './engine/register.js';
import { invoke, resolve, resolveAsync } from './engine/resolve.js';
import type { Context } from './engine/scope.js';
import { fork, openRoot, openScope, run, scopeOf, withScope } from './engine/scopes.js';
import { dispose, type Signal } from './engine/shutdown.js';
import { start } from './engine/start.js';
import { usable } from './engine/sync.js';
import type { Graph } from './graph/describe.js';
import type { Problem } from './graph/validate.js';
import type { Key } from './keys.js';
import { CONTAINER_CLASS } from './link/lookup.js';
import * as parse from './registry/parse.js';
import type { Interceptor } from './registry/registry.js';

/**
 * Describes how an app's services are built, builds them when they are asked for, and releases them in order.
 * Registering builds nothing, and its order is free.
 * @example
 * const app = await new Container()
 *   .registerValue('config', loadConfig())
 *   .registerSingleton('db', async ({ config }) => connect(config.dbUrl), { dispose: (db) => db.end() })
 *   .start();
 */
export class Container {
  /**
   * Makes an empty container. Only `ambient` and `run` need a `context`.
   * @example
   * new Container({ context: new AsyncLocalStorage() });
   */
  constructor(options?: { context?: Context }) {
    openRoot(this, options);
  }

  /**
   * Registers a value as it is, be it `undefined`, a function or a promise. It is released only with a `dispose` option.
   * On a scope, it supplies a declared scope value.
   * @example
   * container.registerValue('config', process.env, { schema: configSchema });
   */
  registerValue(...args: unknown[]): this {
    registerValue(scopeOf(this), parse.parseValue(args));
    return this;
  }

  /**
   * Registers an object that you built. With no key, its class is the key.
   * @example
   * container.registerInstance(new SystemClock()).resolve(SystemClock);
   */
  registerInstance(...args: unknown[]): this {
    registerValue(scopeOf(this), parse.parseInstance(args));
    return this;
  }

  /**
   * Registers `{ create(...args) }`, for objects that need arguments known only at run time. What it creates is the
   * caller's. A class's factory has the key `myClassFactory`.
   * @example
   * container.registerFactory('invoiceFactory', ({ mailer }, id: string) => new Invoice(id, mailer));
   */
  registerFactory(...args: unknown[]): this {
    register(scopeOf(this), parse.parseFactory(args));
    return this;
  }

  /**
   * Registers a service that is built once, by this container, whoever asks first.
   * @example
   * container.registerSingleton('mailer', Mailer, ['config']);
   */
  registerSingleton(...args: unknown[]): this {
    register(scopeOf(this), parse.parseService('singleton', args));
    return this;
  }

  /**
   * Registers a service that is built once for each scope, and released with it.
   * @example
   * container.registerScoped('orders', OrderService); // constructor({ db, user })
   */
  registerScoped(...args: unknown[]): this {
    register(scopeOf(this), parse.parseService('scoped', args));
    return this;
  }

  /**
   * Registers a service that is built each time it is asked for, and released with the scope or singleton that it was
   * built for. One resolved straight from the root is the caller's.
   * @example
   * container.registerTransient('stopwatch', Stopwatch);
   */
  registerTransient(...args: unknown[]): this {
    register(scopeOf(this), parse.parseService('transient', args));
    return this;
  }

  /**
   * Registers services described as data: all of them, or none if one is refused.
   * @example
   * container.register([{ provider: UserRepo }, { key: 'orders', provider: OrderService, lifetime: 'scoped' }]);
   */
  register(...args: unknown[]): this {
    registerAll(scopeOf(this), parse.parseDefinitions(args));
    return this;
  }

  /**
   * Registers a second key for whatever `key` gives.
   * @example
   * container.registerAlias('store', 'db');
   */
  registerAlias(...args: unknown[]): this {
    register(scopeOf(this), parse.parseAlias(args));
    return this;
  }

  /**
   * Declares values that each scope brings.
   * @example
   * container.declareScoped<{ user: User }>('user').createScope({ user });
   */
  declareScoped(...keys: unknown[]): this {
    registerAll(scopeOf(this), parse.parseScopeValues(keys));
    return this;
  }

  /**
   * Gives a service, or an array or object of them. It throws `NOT_READY` if one is async and hasn't settled.
   * @example
   * const [db, mailer] = app.resolve(['db', Mailer]);
   */
  resolve(dependency: unknown): unknown {
    return resolve(scopeOf(this), dependency);
  }

  /**
   * Like `resolve`, but waits for async services, and builds independent ones concurrently.
   * @example
   * const db = await container.resolveAsync('db');
   */
  resolveAsync(dependency: unknown): Promise<unknown> {
    return resolveAsync(scopeOf(this), dependency);
  }

  /**
   * Gives the deps object, on which reading a property resolves that key.
   * @example
   * const { db, mailer } = app.export();
   */
  export(): object {
    return exportedDeps(usable(scopeOf(this)));
  }

  /**
   * Builds a class or calls a function that isn't registered, with injection. The result is the caller's.
   * @example
   * app.invoke(({ db }) => db.migrate());
   */
  invoke(target: unknown, inject?: unknown): unknown {
    return invoke(scopeOf(this), target, inject);
  }

  /**
   * Tells whether anything answers to a key, here or in a parent. It builds nothing.
   * @example
   * if (app.has('metrics')) app.resolve('metrics').flush();
   */
  has(key: Key): boolean {
    return inspect.has(scopeOf(this), key);
  }

  /**
   * Lists the registered keys in registration order, parents first.
   * @example
   * app.keys(); // ['config', 'db', Mailer]
   */
  keys(): Key[] {
    return inspect.keys(scopeOf(this));
  }

  /**
   * How many keys `keys()` lists.
   * @example
   * new Container().registerValue('port', 80).size; // 1
   */
  get size(): number {
    return inspect.size(scopeOf(this));
  }

  /**
   * Checks the whole graph, then builds every singleton. If one fails, what had started is stopped and released.
   * @example
   * const app = await wiring.start();
   */
  async start(): Promise<this> {
    await start(scopeOf(this));
    return this;
  }

  /**
   * Opens a scope, which sees this container's registrations and has scoped services of its own. You dispose it.
   * @example
   * await using scope = app.createScope({ user });
   */
  createScope(values?: unknown): this {
    return openScope(scopeOf(this), values).handle as this;
  }

  /**
   * Runs `fn` in a new scope, then disposes the scope and tells its disposers whether `fn` failed.
   * @example
   * const total = await app.withScope({ user }, (scope) => scope.resolve('orders').place(cart));
   */
  withScope(...args: unknown[]): Promise<unknown> {
    return withScope(scopeOf(this), args);
  }

  /**
   * Runs `fn` with this scope active for `ambient`, and doesn't dispose it. The container needs a `context`.
   * @example
   * scope.run(() => next());
   */
  run(fn: unknown): unknown {
    return run(scopeOf(this), fn);
  }

  /**
   * Runs the `stop` hooks, waits for running scopes and builds, then releases everything, dependents first. `error`
   * tells the disposers that the work failed; `signal` ends the waiting. Don't await it inside work that it waits for.
   * @example
   * await app.dispose({ signal: AbortSignal.timeout(10_000) });
   */
  dispose(options?: { error?: unknown; signal?: Signal }): Promise<void> {
    return dispose(scopeOf(this), options);
  }

  /**
   * The same as `dispose()`, for `await using`.
   * @example
   * await using app = await wiring.start();
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /**
   * Copies another container's registrations, with their decorators and rewiring, and none of its instances.
   * @example
   * const wiring = new Container().import(billing).import(shipping);
   */
  import(other: unknown): this {
    importFrom(scopeOf(this), other);
    return this;
  }

  /**
   * Makes an independent, unstarted copy: the same registrations, overrides, decorators and interceptors.
   * @example
   * const app = await wiring.fork().override('db', fakeDb).start();
   */
  fork(): this {
    return fork(scopeOf(this)).handle as this;
  }

  /**
   * Makes a key give exactly this value, whether it is registered earlier or later. What was built from it is built anew.
   * @example
   * wiring.fork().override('mailer', { send: vi.fn() });
   */
  override(...args: unknown[]): this {
    changes.override(scopeOf(this), args);
    return this;
  }

  /**
   * Lifts one of this container's overrides, or all of them.
   * @example
   * app.restore('mailer');
   */
  restore(key?: Key): this {
    changes.restore(scopeOf(this), key);
    return this;
  }

  /**
   * Releases a key's instance and its dependents, or every instance, so that they are built anew. Values stay open, and
   * what work in flight is using waits for a later `release` or `dispose`.
   * @example
   * await app.release('db');
   */
  release(key?: Key): Promise<void> {
    return changes.release(scopeOf(this), key);
  }

  /**
   * Unregisters a key. What was built from it is dropped, and released by the next `release` or `dispose`.
   * @example
   * wiring.fork().remove('server');
   */
  remove(key: Key): this {
    changes.remove(scopeOf(this), key);
    return this;
  }

  /**
   * Unregisters everything that this container registered, and lifts its overrides.
   * @example
   * container.clear().size; // 0
   */
  clear(): this {
    changes.clear(scopeOf(this));
    return this;
  }

  /**
   * Wraps a service. Decorators stack in order, and disposal goes to the original.
   * @example
   * container.decorate('repo', (repo, { cache }) => new CachedRepo(repo, cache));
   */
  decorate(key: Key, decorator: unknown): this {
    changes.decorate(scopeOf(this), key, decorator);
    return this;
  }

  /**
   * Gives one consumer something else where it asks for a key, or edits its inject list.
   * @example
   * container.rewire('mailer', { config: 'devConfig' });
   */
  rewire(key: Key, change: unknown): this {
    changes.rewire(scopeOf(this), key, change);
    return this;
  }

  /**
   * Wraps every run of a provider, here and in scopes. The first interceptor is outermost.
   * @example
   * container.intercept((build, next) => (console.log(build.path.join(' -> ')), next()));
   */
  intercept(interceptor: Interceptor): this {
    changes.intercept(scopeOf(this), interceptor);
    return this;
  }

  /**
   * Lists every problem in the wiring. It builds nothing.
   * @example
   * expect(wiring.validate()).toEqual([]);
   */
  validate(): Problem[] {
    return inspect.validate(scopeOf(this));
  }

  /**
   * Describes the registrations and their edges as JSON-safe data, with no values in it.
   * @example
   * console.log(toMermaid(wiring.graph()));
   */
  graph(): Graph {
    return inspect.graph(scopeOf(this));
  }
}

Object.defineProperty(Container, CONTAINER_CLASS, { value: true });
for (const [name, value] of [
  // Where `Symbol.asyncDispose` is missing, the method above was named "undefined".
  [ASYNC_DISPOSE, Container.prototype[Symbol.asyncDispose]],
  // Or logging a container would print the values in it.
  [Symbol.for('nodejs.util.inspect.custom'), (): string => '[Container]'],
] as const) {
  Object.defineProperty(Container.prototype, name, { value, writable: true, configurable: true });
}

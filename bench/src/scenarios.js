// What is measured. `prepare(library, contestant)` returns `check()`, which throws on a wrong result, and either
// `run(count)`, which is timed (after an untimed `setUp(count)`, if any), or `measure()`, which returns its own figures.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { execFileSync } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { time } from './clock.js';
import * as graphs from './graphs.js';
import { compile, sourceOf } from './source.js';
import { verifier } from './verify.js';

/** Every result is stored here, so that the compiler can't drop its allocation. The checks read it from here too. */
export const sink = { result: undefined };

function cachedSingleton({ dialect, wire, handle, resolve }) {
  const graph = compile('singleton', graphs.singletons, dialect);
  const app = wire(graph);
  const handles = graph.services.map((service) => handle(service, app));
  const verify = verifier(graph);
  const run = (count) => {
    for (let index = 0; index < count; index++) sink.result = resolve(app, handles[index & 3]);
  };
  const check = () => {
    for (let count = 1; count <= 8; count++) {
      run(count);
      verify(graph.services[(count - 1) & 3], sink.result);
    }
  };
  return { run, check };
}

const transients =
  (name, services) =>
  ({ dialect, wire, handle, resolve }) => {
    const graph = compile(name, services, dialect);
    const app = wire(graph);
    const top = handle(graph.top, app);
    const verify = verifier(graph);
    const run = (count) => {
      for (let index = 0; index < count; index++) sink.result = resolve(app, top);
    };
    const check = () => {
      for (const count of [1, 1, 3]) {
        run(count);
        verify(graph.top, sink.result);
      }
    };
    return { run, check };
  };

/** A check that runs of each length end with a handler of its own scope, whose transaction was disposed so many times. */
function requestCheck(graph, run, disposals) {
  const verify = verifier(graph);
  const handlers = graphs.handlersOf(graph.all);
  return async () => {
    for (const count of [1, 3, ...handlers.map((_, index) => index + 1)]) {
      await run(count);
      const held = new Map();
      verify(handlers[(count - 1) % handlers.length], sink.result, held);
      assert.equal(sink.result.request.requestState, count - 1, 'the handler must hold its own request');
      assert.equal(held.get('transaction').disposals, disposals, 'disposals of the transaction');
    }
  };
}

function newRequest({ scopeValue }, id) {
  const request = new scopeValue.Class();
  request.requestState = id;
  return request;
}

function request({ dialect, wire, handle, resolve, openScope, closeScope }) {
  const graph = compile('request', graphs.request({ async: false }), dialect);
  const app = wire(graph);
  const handler = handle(graph.top, app);
  const run = async (count) => {
    for (let index = 0; index < count; index++) {
      const scope = openScope(app, newRequest(graph, index), graph);
      sink.result = resolve(scope, handler);
      await closeScope?.(scope);
    }
  };
  return { run, check: requestCheck(graph, run, closeScope ? 1 : 0) };
}

/** Requests go to each handler in turn. A library that registers services in each scope gets only that route's. */
function appRequest({ dialect, wire, handle, resolve, openScope, openRoute = openScope, closeScope }) {
  const graph = compile('app', graphs.app, dialect);
  const app = wire(graph);
  const routes = graphs.handlersOf(graph.all).map((top, index) => ({
    index,
    handler: handle(top, app),
    scoped: graphs.reachedFrom(top, graph.all).filter(({ lifetime }) => lifetime === 'scoped'),
    scopeValue: graph.scopeValue,
  }));
  const run = async (count) => {
    for (let index = 0; index < count; index++) {
      const route = routes[index % routes.length];
      const scope = openRoute(app, newRequest(graph, index), route);
      sink.result = resolve(scope, route.handler);
      await closeScope?.(scope);
    }
  };
  return { run, check: requestCheck(graph, run, closeScope ? 1 : 0) };
}

async function heapUsed() {
  // A WeakRef holds its target until the turn ends.
  await setImmediate();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

function heap({ dialect, wire, handle, resolve, openScope, closeScope }) {
  const graph = compile('heap', graphs.request({ async: false }), dialect);
  const app = wire(graph);
  const handler = handle(graph.top, app);
  const open = (scopes) => {
    for (let index = 0; index < scopes.length; index++) {
      scopes[index] = openScope(app, newRequest(graph, index), graph);
      sink.result = resolve(scopes[index], handler);
    }
  };
  const close = async (scopes) => {
    for (const scope of scopes) await closeScope?.(scope);
  };
  const bytesEach = async (count) => {
    const scopes = new Array(count).fill(undefined);
    const before = await heapUsed();
    open(scopes);
    const after = await heapUsed();
    await close(scopes);
    return (after - before) / count;
  };
  // The rest of the heap drifts by a quarter of a megabyte, so small scopes are measured in larger numbers.
  const measure = async () => {
    const rough = await bytesEach(2000);
    return { heap: rough > 10_000 ? rough : await bytesEach(20_000) };
  };
  const check = async () => {
    const scopes = [undefined, undefined, undefined];
    const verify = verifier(graph);
    open(scopes);
    for (const scope of scopes) {
      const held = new Map();
      verify(graph.top, resolve(scope, handler), held);
      verify(graph.top, resolve(scope, handler), held);
      assert.equal(held.get('transaction').disposals, 0, 'a live scope must stay open');
    }
    await close(scopes);
  };
  return { measure, check };
}

function cold({ dialect, wire, handle, resolve }) {
  const graph = compile('cold', graphs.modules(100), dialect);
  const { services } = graph;
  const run = (count) => {
    for (let index = 0; index < count; index++) {
      const app = wire(graph);
      const results = new Array(services.length);
      for (let at = 0; at < services.length; at++) results[at] = resolve(app, handle(services[at], app));
      sink.result = results;
    }
  };
  const check = () => {
    const [first, second] = [1, 2].map((count) => {
      run(count);
      const verify = verifier(graph);
      services.forEach((service, at) => verify(service, sink.result[at]));
      return sink.result;
    });
    assert.ok(first[0] !== second[0], 'a new container must build anew');
  };
  return { run, check };
}

/** Each sample is a process of its own, which checks its results and fails on a wrong one. */
function newProcess({ dialect }, contestant) {
  const input = JSON.stringify({ contestant, source: sourceOf(graphs.modules(100), dialect) });
  const script = fileURLToPath(new URL('new-process.js', import.meta.url));
  const env = { ...process.env, NODE_DISABLE_COMPILE_CACHE: '1' };
  const measure = () => JSON.parse(execFileSync(process.execPath, [script], { input, env, stdio: 'pipe' }));
  return { measure, check: measure };
}

function start({ dialect, wire, handle, resolve, start }) {
  const graph = compile('start', graphs.layers, dialect);
  const lastLayer = graph.services.slice(-5);
  const apps = [];
  const setUp = (count) => {
    while (apps.length < count) apps.push(wire(graph));
  };
  const run = async (count) => {
    for (let index = 0; index < count; index++) {
      const app = apps.pop();
      await start(app, lastLayer);
      sink.result = app;
    }
  };
  const check = async () => {
    setUp(1);
    await run(1);
    const verify = verifier(graph);
    for (const service of graph.services) verify(service, resolve(sink.result, handle(service, sink.result)));
  };
  return { setUp, run, check };
}

const withScope =
  ({ ambient }) =>
  ({ dialect, wire, handle, withScope, resolveAsync }) => {
    const graph = compile('withScope', graphs.request({ async: true }), dialect);
    const context = ambient ? new AsyncLocalStorage() : undefined;
    const app = wire(graph, context);
    const handler = handle(graph.top, app);
    const serve = (scope) => resolveAsync(scope, handler);
    const run = async (count) => {
      for (let index = 0; index < count; index++) sink.result = await withScope(app, newRequest(graph, index), serve);
    };
    const checkRequests = requestCheck(graph, run, 1);
    const check = async () => {
      await checkRequests();
      if (!context) return;
      const active = await withScope(app, newRequest(graph, 0), (scope) => serve(scope).then(() => context.getStore()));
      assert.ok(active, 'the scope must be active in the context');
    };
    return { run, check };
  };

function fork({ dialect, wire, handle, resolve, forkWith }) {
  const graph = compile('fork', graphs.modules(1000), dialect);
  const wiring = wire(graph);
  const [replaced] = graph.services;
  const fake = {};
  const wanted = graph.services.slice(500, 505);
  const handles = wanted.map((service) => handle(service, wiring));
  const run = (count) => {
    for (let index = 0; index < count; index++) {
      const app = forkWith(wiring, replaced.token, fake);
      for (const each of handles) sink.result = resolve(app, each);
    }
  };
  const check = () => {
    const [first, second] = [1, 2].map((count) => {
      run(count);
      verifier(graph, new Map([[replaced.key, fake]]))(wanted.at(-1), sink.result);
      return sink.result;
    });
    assert.ok(first !== second, 'a fork must build anew');
  };
  return { run, check };
}

function growth({ dialect, wire, handle, resolve, validate, start, dispose }) {
  const [small, large] = [1000, 10_000].map((size) =>
    compile('growth', graphs.modules(size, { disposers: true }), dialect),
  );
  const measure = async () => {
    const figures = {};
    // Ten small lives to one large, so that both sizes meet their share of garbage collections.
    for (const [size, graph, lives] of [
      ['small', small, 10],
      ['large', large, 1],
    ]) {
      const step = async (name, work) => {
        const share = (await time(work)) / lives;
        for (const figure of [`${name}.${size}`, `all.${size}`]) figures[figure] = (figures[figure] ?? 0) + share;
      };
      for (let life = 0; life < lives; life++) {
        let app;
        await step('register', () => void (app = wire(graph)));
        await step('validate', () => (sink.result = validate(app)));
        await step('start', () => start(app));
        await step('dispose', () => dispose(app));
      }
    }
    return figures;
  };
  const check = async () => {
    for (const graph of [small, large]) {
      const app = wire(graph);
      assert.deepEqual(validate(app), []);
      await start(app);
      const built = new Map();
      const verify = verifier(graph, built);
      for (const service of graph.services) verify(service, resolve(app, handle(service, app)));
      await dispose(app);
      for (const { key, disposable } of graph.services) if (disposable) assert.equal(built.get(key).disposals, 1);
    }
  };
  return { measure, check };
}

/**
 * A library takes part in a scenario when it has the function that `needs` names. A scenario with `ownProcess` gets a
 * process apart from the others, one with `last` is measured after them, and one with `unwarmed` is never warmed.
 * `rounds` replaces the run's number of rounds, and `once` keeps a scenario that doesn't vary to the first launch.
 */
export const scenarios = {
  singleton: { title: 'cached singleton', needs: 'resolve', prepare: cachedSingleton },
  transient: {
    title: 'transient with two singletons',
    needs: 'resolve',
    prepare: transients('transient', graphs.command),
  },
  chain: { title: 'chain of ten transients', needs: 'resolve', prepare: transients('chain', graphs.chain) },
  wide: { title: 'transient with ten transients', needs: 'resolve', prepare: transients('wide', graphs.wide) },
  request: { title: 'request scope with five services', needs: 'openScope', prepare: request },
  app: { title: 'request in an app of 100 classes', needs: 'openScope', prepare: appRequest },
  // Thousands of surviving scopes teach V8 to allocate scopes in the old generation, which would slow `request`.
  heap: {
    title: 'heap per live scope',
    needs: 'openScope',
    prepare: heap,
    last: true,
    rounds: 3,
    once: true,
    unwarmed: true,
  },
  cold: { title: 'new container of 100 services', needs: 'resolve', prepare: cold },
  // Starting a process empties the processor's caches, which would slow the batch that came next.
  process: {
    title: 'new process: import, register and resolve 100',
    needs: 'resolve',
    prepare: newProcess,
    last: true,
    rounds: 5,
    unwarmed: true,
  },
  start: { title: '`start()` of 20 async singletons', needs: 'start', prepare: start },
  'with-scope': {
    title: '`withScope` with an async service',
    needs: 'withScope',
    prepare: withScope({ ambient: false }),
  },
  // On Node 20, one use of AsyncLocalStorage slows every later promise of the process.
  ambient: {
    title: 'the same, with an ambient context',
    needs: 'withScope',
    prepare: withScope({ ambient: true }),
    ownProcess: true,
  },
  fork: { title: '`fork().override()` of 1,000, resolve five', needs: 'forkWith', prepare: fork },
  // Its 11,000 classes and long-lived containers would slow the garbage collector for every other scenario.
  growth: { title: '1,000 → 10,000 registrations', needs: 'validate', prepare: growth, ownProcess: true },
};

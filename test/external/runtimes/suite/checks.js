// The smoke suite. It uses nothing that only one runtime has, so it brings its own assertions.

function same(actual, expected) {
  const [a, b] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (a !== b) throw new Error(`Expected ${b}, got ${a}.`);
}

async function failure(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure.');
}

const tick = () => new Promise((resolve) => setTimeout(resolve, 1));

export const checks = {
  'keeps the three lifetimes apart'({ Container }) {
    let builds = 0;
    const next = () => ++builds;
    const app = new Container().registerSingleton('a', next).registerScoped('b', next).registerTransient('c', next);
    same(app.createScope().resolve(['a', 'a', 'b', 'b', 'c', 'c']), [1, 1, 2, 2, 3, 4]);
    same(app.createScope().resolve(['a', 'b']), [1, 5]);
  },

  'tells classes, functions, old constructors and built-ins apart'({ Container }) {
    class UserRepo {}
    function Legacy({ port }) {
      this.port = port;
    }
    const app = new Container()
      .registerValue('port', 80)
      .registerSingleton(UserRepo)
      .registerSingleton('legacy', Legacy)
      .registerSingleton('bound', ((host, port) => `${host}:${port}`).bind(null, 'localhost'), ['port'])
      .registerSingleton('map', Map)
      .registerSingleton('events', EventTarget)
      .registerSingleton('controller', AbortController);
    same(app.resolve('userRepo') instanceof UserRepo, true);
    same(app.resolve(['legacy', 'bound']), [{ port: 80 }, 'localhost:80']);
    same([app.resolve('map') instanceof Map, app.resolve('events') instanceof EventTarget], [true, true]);
    same(app.resolve('controller').signal.aborted, false);
  },

  'gives a built-in of the platform no arguments'({ Container }) {
    const app = new Container()
      .registerValue('port', 80)
      .registerSingleton('headers', Headers)
      .registerSingleton('params', URLSearchParams);
    same([[...app.resolve('headers')], [...app.resolve('params')]], [[], []]);
  },

  "reads dependencies from this runtime's source text"({ Container }) {
    class Base {
      constructor({ db, retries = 3 }) {
        this.settings = [db, retries];
      }
    }
    class Repo extends Base {}
    const app = new Container().registerSingleton('repo', Repo);
    same(
      app.validate().map(({ code, key }) => [code, key]),
      [['MISSING_KEY', 'db']],
    );
    same(app.registerValue('db', 'pg').resolve('repo').settings, ['pg', 3]);
  },

  'resolves every helper, aliases and factories'({ Container, lazy, literal, optional, tagged, token }) {
    const port = token(Symbol('port'));
    const app = new Container()
      .registerValue(port, 80, { tags: ['number'] })
      .registerAlias('port', port)
      .registerFactory('urlFactory', ({ port }, host) => `${host}:${port}`);
    const [later, ...rest] = app.resolve([lazy('port'), literal('x'), optional('absent'), tagged('number')]);
    same([later(), ...rest], [80, 'x', undefined, [80]]);
    same(app.resolve('urlFactory').create('localhost'), 'localhost:80');
  },

  async 'starts an async singleton once, and shuts down dependents first'({ Container }) {
    const events = [];
    const log = (event) => () => void events.push(event);
    const app = new Container()
      .registerSingleton('server', ({ db }) => ({ db, dispose: log('server') }), { stop: log('stop') })
      .registerSingleton('db', async () => tick().then(log('connect')), { dispose: log('db') });
    same((await failure(() => app.resolve('server'))).code, 'NOT_READY');
    await Promise.all([app.resolveAsync('db'), app.start()]);
    await app.dispose();
    same(events, ['connect', 'stop', 'server', 'db']);
    same((await failure(() => app.resolve('db'))).code, 'DISPOSED');
  },

  async "tells a scope's disposers its outcome"({ Container }) {
    const ends = [];
    const app = new Container()
      .declareScoped('id')
      .registerScoped('tx', ({ id }) => id, { dispose: (id, { failed }) => ends.push([id, failed]) });
    await app.withScope({ id: 1 }, (scope) => scope.resolve('tx'));
    same(await failure(() => app.withScope({ id: 2 }, (scope) => Promise.reject(scope.resolve('tx')))), 2);
    same(ends, [
      [1, false],
      [2, true],
    ]);
  },

  async 'detects the disposal symbols, and has one'({ Container }) {
    const closed = [];
    const app = await new Container()
      .registerSingleton('a', () => ({ [Symbol.dispose]: () => closed.push('a') }))
      .registerSingleton('b', ({ a }) => ({ a, [Symbol.asyncDispose]: async () => closed.push('b') }))
      .start();
    await app[Symbol.asyncDispose]();
    same(closed, ['b', 'a']);
  },

  async 'stops waiting when a signal aborts'({ Container }) {
    const app = new Container();
    let finish;
    const running = failure(() => app.withScope(() => new Promise((resolve) => (finish = resolve))));
    const controller = new AbortController();
    tick().then(() => controller.abort());
    await app.dispose({ signal: controller.signal });
    finish();
    same((await running).code, 'DISPOSED');
  },

  async 'reports cycles, captives and deep builds'({ Container, ContainerError }) {
    const app = new Container()
      .registerSingleton('a', ({ b }) => b)
      .registerSingleton('b', ({ a }) => a)
      .registerScoped('user', () => ({}))
      .registerSingleton('cache', ({ user }) => user);
    const cycle = await failure(() => app.resolve('a'));
    same([cycle instanceof ContainerError, cycle.code, cycle.path], [true, 'CIRCULAR_DEPENDENCY', ['a', 'b', 'a']]);
    same((await failure(() => app.createScope().resolve('cache'))).code, 'CAPTIVE_DEPENDENCY');
    same((await failure(() => app.start())).code, 'INVALID_GRAPH');

    const deep = new Container().registerValue('n0', 0);
    for (let i = 1; i <= 300; i++) deep.registerTransient(`n${i}`, (deps) => deps[`n${i - 1}`] + 1);
    same(deep.resolve('n250'), 250);
    same((await failure(() => deep.resolve('n300'))).code, 'TOO_DEEP');
  },

  'imports, forks, overrides, decorates and intercepts'({ Container }) {
    const module = new Container().registerSingleton('greeting', ({ name }) => `Hello, ${name}`);
    const app = new Container().registerValue('name', 'app').import(module);
    const built = [];
    const fork = app
      .fork()
      .override('name', 'test')
      .decorate('greeting', (greeting) => `${greeting}!`)
      .intercept(({ key }, next) => (built.push(key), next()));
    same([fork.resolve('greeting'), app.resolve('greeting'), built], ['Hello, test!', 'Hello, app', ['greeting']]);
  },

  async 'builds nothing when a deps object is awaited, serialised or logged'({ Container }) {
    let builds = 0;
    const deps = new Container().registerSingleton('db', () => ++builds).export();
    JSON.stringify(await deps);
    console.log(deps, { deps });
    same([builds, deps.db], [0, 1]);
  },

  async 'checks a value against a Standard Schema'({ Container }) {
    const validate = (value) => (Number(value) ? { value: Number(value) } : { issues: [{ message: 'not a number' }] });
    const schema = { '~standard': { version: 1, vendor: 'smoke', validate } };
    same(new Container().registerValue('port', '80', { schema }).resolve('port'), 80);
    same((await failure(() => new Container().registerValue('port', 'x', { schema }))).code, 'INVALID_VALUE');
  },

  'draws the graph'({ Container, toMermaid }) {
    const graph = new Container()
      .registerValue('port', 80)
      .registerSingleton('server', ({ port }) => port)
      .graph();
    same([graph.nodes.length, graph.edges.length, toMermaid(graph).includes('server')], [2, 1, true]);
  },

  async 'follows the ambient scope across awaits'({ Container, ambient }) {
    const { AsyncLocalStorage } = await import('node:async_hooks');
    const app = new Container({ context: new AsyncLocalStorage() })
      .declareScoped('id')
      .registerSingleton('currentId', (read) => read, [ambient('id')]);
    const currentId = app.resolve('currentId');
    same(await Promise.all([1, 2, 3].map((id) => app.withScope({ id }, () => tick().then(currentId)))), [1, 2, 3]);
  },

  async 'is disposed by a native `await using`'({ Container }) {
    const { use } = await import('./using.js');
    let closes = 0;
    await use(await new Container().registerSingleton('db', () => ({ dispose: () => closes++ })).start());
    same(closes, 1);
  },
};

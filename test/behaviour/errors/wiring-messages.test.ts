import { ambient, Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { fromSource, reportOf, schemaOf } from '../support.js';

const failing = (error) => () => {
  throw error;
};

const failingAt = (...paths) => ({ schema: schemaOf(() => ({ issues: paths.map((path) => ({ path })) })) });

async function disposeFailing(app, ...errors) {
  errors.forEach((error, i) => app.registerValue(`v${i}`, {}, { dispose: failing(error) }));
  await app.dispose();
}

/** `s0` needs `s1`, and so on; the last key isn't registered. */
function chain(app, length) {
  for (let i = 0; i < length - 1; i++) app.registerTransient(`s${i}`, (next) => next, [`s${i + 1}`]);
  return app;
}

describe('an error says what failed, by which path, and what to do', () => {
  it.each([
    [
      'an unknown key',
      (app) => app.resolve('ghost'),
      'MISSING_KEY at ghost: Nothing is registered as "ghost". Register it, or correct the key.',
    ],
    [
      'a misspelt built-in key',
      (app) => app.resolve('containr'),
      'MISSING_KEY at containr: Nothing is registered as "containr". Did you mean "container"? Register it, or correct the key.',
    ],
    [
      'a nameless class',
      (app) => app.resolve(fromSource('class {}')),
      'MISSING_KEY at anonymous: Nothing is registered as "anonymous". Register it, or correct the key.',
    ],
    [
      'a class whose name is a method',
      (app) => app.resolve(fromSource('class { static name() {} }')),
      'MISSING_KEY at anonymous: Nothing is registered as "anonymous". Register it, or correct the key.',
    ],
    [
      'a class of the same name as another',
      (app) => app.registerSingleton(class Mailer {}).resolve(class Mailer {}),
      'MISSING_KEY at Mailer: Nothing is registered as "Mailer". Another key has the same name. Register it, or correct the key.',
    ],
    [
      'a name that a minifier may have changed',
      (app) =>
        app
          .registerValue('x', 1)
          .registerSingleton(class e {})
          .resolve('mailer'),
      'MISSING_KEY at mailer: Nothing is registered as "mailer". If a minifier changed its class name, keep class names or give it a string key. Register it, or correct the key.',
    ],
    [
      'a name beside a minified class of two letters',
      (app) => app.registerSingleton(class Xe {}).resolve('mailer'),
      'MISSING_KEY at mailer: Nothing is registered as "mailer". If a minifier changed its class name, keep class names or give it a string key. Register it, or correct the key.',
    ],
    [
      "a factory's name that a minifier may have changed",
      (app) => app.registerFactory(class e {}).resolve('mailer'),
      'MISSING_KEY at mailer: Nothing is registered as "mailer". If a minifier changed its class name, keep class names or give it a string key. Register it, or correct the key.',
    ],
    [
      'a name beside short keys that no minifier made',
      (app) =>
        app
          .registerValue('db', 1)
          .registerValue('dbFactoryUrl', 1)
          .registerFactory(class Job {})
          .registerSingleton(class Log {})
          .resolve('mailer'),
      'MISSING_KEY at mailer: Nothing is registered as "mailer". Register it, or correct the key.',
    ],
    [
      'a class beside a minified one',
      (app) => app.registerSingleton(class e {}).resolve(class Mailer {}),
      'MISSING_KEY at Mailer: Nothing is registered as "Mailer". Register it, or correct the key.',
    ],
    [
      'a shared name',
      (app) =>
        app
          .registerSingleton(class Log {})
          .registerSingleton(class Log {})
          .resolve('log'),
      'AMBIGUOUS_KEY at log: Several classes answer to "log". Ask for the class itself, or register an alias under that name.',
    ],
    [
      'a cycle',
      (app) =>
        app
          .registerSingleton('hen', ({ egg }) => egg)
          .registerSingleton('egg', ({ hen }) => hen)
          .resolve('hen'),
      'CIRCULAR_DEPENDENCY at hen: "hen" needs itself (hen -> egg -> hen). Break the cycle, or make one edge lazy(key) and call it after the build.',
    ],
    [
      'a captive',
      (app) =>
        app
          .declareScoped('user')
          .registerSingleton('cache', ({ user }) => user)
          .resolve('cache'),
      'CAPTIVE_DEPENDENCY at user: Singleton "cache" would keep scoped "user" after its scope ends (cache -> user). Register "cache" as scoped, or inject ambient(key).',
    ],
    [
      'a scoped service asked of the root',
      (app) => app.registerScoped('tx', () => 1).resolve('tx'),
      'SCOPE_REQUIRED at tx: "tx" is scoped. Resolve it from createScope() or withScope().',
    ],
    [
      'an absent scope value',
      (app) => app.declareScoped('user').createScope().resolve('user'),
      'MISSING_SCOPE_VALUE at user: This scope has no value for "user". Pass it to createScope() or withScope(), or use optional(key).',
    ],
    [
      'an ambient key outside a scope',
      (app) => app.declareScoped('user').resolve(ambient('user'))(),
      'SCOPE_REQUIRED at user: No scope is active for ambient "user". Give the container a context, and call it inside withScope() or run() but not while a singleton is built; or use optional(key).',
    ],
    [
      'an unsettled service',
      (app) => app.registerSingleton('db', async () => 1).resolve('db'),
      'NOT_READY at db: "db" is async and hasn\'t settled. Use resolveAsync, or await start() first if it is a singleton.',
    ],
    [
      'a second registration',
      (app) => app.registerValue('db', 1).registerValue('db', 2),
      'DUPLICATE_KEY at db: "db" is already registered. Register it once, or pass { replace: true } to a register call.',
    ],
    [
      'a registration of Container',
      (app) => app.registerValue(Container, 1),
      'DUPLICATE_KEY at Container: "Container" is already registered. Use another key.',
    ],
    [
      'a conflict in an import',
      (app) => app.registerValue('db', 1).import(new Container().registerValue('db', 2)),
      'DUPLICATE_KEY at db: "db" is already registered. Register it in one module that both import, or remove one of them.',
    ],
    [
      'a replacement of nothing',
      (app) => app.registerValue('db', 1, { replace: true }),
      'MISSING_KEY at db: Nothing is registered as "db". Leave out replace for a new key. Register it, or correct the key.',
    ],
    [
      'a removal of nothing',
      (app) => app.remove('db'),
      'MISSING_KEY at db: Nothing is registered as "db". Register it, or correct the key.',
    ],
    [
      'a value that fails its schema',
      (app) => app.registerValue('config', 1, failingAt(['db', { key: 'port' }], undefined, [0], [0])),
      'INVALID_VALUE at config: "config" fails its schema. Correct:\n  - db.port\n  - (the whole value)\n  - 0',
    ],
    [
      'a disposed container',
      (app) => app.dispose().then(() => app.keys()),
      'DISPOSED: The container is disposed or being disposed. Finish the work before disposal, or use a new scope or container.',
    ],
    [
      'a disposed scope',
      (app) => app.withScope((scope) => scope).then((scope) => scope.keys()),
      'DISPOSED: The scope is disposed or being disposed. Finish the work before disposal, or use a new scope or container.',
    ],
    [
      'a failed start',
      (app) =>
        app
          .registerSingleton('api', ({ db }) => db)
          .registerSingleton('db', failing(new Error('Refused')))
          .start(),
      'START_FAILED at db: "db" failed to start. What had started is disposed. Fix the cause, then call start() again:\n  - Refused',
    ],
    [
      'wiring that cannot start',
      (app) => app.registerSingleton('api', ({ db }) => db).start(),
      'INVALID_GRAPH: The wiring has errors, so nothing was started:\n  - Nothing is registered as "db" (api -> db). Register it, or correct the key.',
    ],
    [
      'disposers that throw anything',
      (app) => disposeFailing(app, new Error('Busy'), 'Text', undefined, null, { message: 1 }),
      'DISPOSE_FAILED: A stop hook or disposer failed; the rest still ran. See "errors":\n  - no message\n  - no message\n  - no message\n  - Text\n  - Busy',
    ],
  ])('for %s', async (_, action, report) => {
    expect(await reportOf(() => action(new Container()))).toBe(report);
  });
});

describe('a message stays short', () => {
  it.each([
    [
      'with a path of ten',
      (app) => chain(app, 10).resolve('s0'),
      'MISSING_KEY at s9: Nothing is registered as "s9" (s0 -> s1 -> s2 -> s3 -> s4 -> s5 -> s6 -> s7 -> s8 -> s9). Did you mean "s0"? Register it, or correct the key.',
    ],
    [
      'with a path of eleven',
      (app) => chain(app, 11).resolve('s0'),
      'MISSING_KEY at s10: Nothing is registered as "s10" (s0 -> s1 -> s2 -> s3 -> (3 more) -> s7 -> s8 -> s9 -> s10). Did you mean "s0"? Register it, or correct the key.',
    ],
    [
      'with a path too deep to build',
      (app) => chain(app, 300).resolve('s0'),
      'TOO_DEEP at s256: Builds are nested more than 256 deep at "s256" (s0 -> s1 -> s2 -> s3 -> (249 more) -> s253 -> s254 -> s255 -> s256). Look for endless recursion, or await start(), which builds singletons without nesting.',
    ],
    [
      'with a key of sixty characters',
      (app) => app.resolve('k'.repeat(60)),
      'MISSING_KEY at kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk: Nothing is registered as "kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk". Register it, or correct the key.',
    ],
    [
      'with a longer key',
      (app) => app.registerAlias('a', 'k'.repeat(61)).resolve('a'),
      'MISSING_KEY at kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk: Nothing is registered as "kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk…" (a -> kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk…). Register it, or correct the key.',
    ],
    [
      'with seven failures',
      (app) => disposeFailing(app, ...'gfedcba'),
      'DISPOSE_FAILED: A stop hook or disposer failed; the rest still ran. See "errors":\n  - a\n  - b\n  - c\n  - d\n  - e\n  - and 2 more',
    ],
  ])('%s', async (_, action, report) => {
    expect(await reportOf(() => action(new Container()))).toBe(report);
  });
});

describe('an error through a deps object advises', () => {
  const opaque = (source) => (app) => app.registerSingleton('api', fromSource(source)).resolve('api');

  it.each([
    [
      'against spreading',
      (app) => ({ ...app.declareScoped('user').export() }),
      'SCOPE_REQUIRED at user: "user" is scoped. Resolve it from createScope() or withScope(). Spreading the deps object asks for every name: pick those you need.',
    ],
    [
      'against spreading, once',
      (app) => ({ ...app.registerSingleton('api', (deps) => ({ ...deps })).export() }),
      'CIRCULAR_DEPENDENCY at api: "api" needs itself (api -> api). Break the cycle, or make one edge lazy(key) and call it after the build. Spreading the deps object asks for every name: pick those you need.',
    ],
    [
      'nothing after a plain read',
      (app) => app.export().ghost,
      'MISSING_KEY at ghost: Nothing is registered as "ghost". Register it, or correct the key.',
    ],
    [
      'destructuring, to wait',
      (app) => opaque('(deps) => deps.db')(app.registerSingleton('db', async () => 1)),
      'NOT_READY at db: "db" is async and hasn\'t settled (api -> db). Use resolveAsync, or await start() first if it is a singleton. A provider that takes deps whole can\'t wait: destructure them, or, if a compiler lowers destructuring, give an inject list.',
    ],
    [
      'asking for the parameter by its name',
      opaque('(config) => config.port'),
      'MISSING_KEY at port: Nothing is registered as "port" (api -> port). Register it, or correct the key. The provider got the whole deps object: for one service, write ({ config }) or the inject list [\'config\']. If a compiler lowered its destructuring, a default needs inject: { name: optional(key) }.',
    ],
    [
      'asking for a parameter whose name only looks made up',
      opaque('(my_param) => my_param.port'),
      'MISSING_KEY at port: Nothing is registered as "port" (api -> port). Register it, or correct the key. The provider got the whole deps object: for one service, write ({ my_param }) or the inject list [\'my_param\']. If a compiler lowered its destructuring, a default needs inject: { name: optional(key) }.',
    ],
    [
      'asking for the container, to call resolve',
      opaque('(c) => c.resolve("db")'),
      'MISSING_KEY at resolve: Nothing is registered as "resolve" (api -> resolve). Register it, or correct the key. The provider got the whole deps object: for one service, write ({ container }) or the inject list [\'container\']. If a compiler lowered its destructuring, a default needs inject: { name: optional(key) }.',
    ],
    [
      'asking for the container, to call resolveAsync',
      opaque('(c) => c.resolveAsync("db")'),
      'MISSING_KEY at resolveAsync: Nothing is registered as "resolveAsync" (api -> resolveAsync). Register it, or correct the key. The provider got the whole deps object: for one service, write ({ container }) or the inject list [\'container\']. If a compiler lowered its destructuring, a default needs inject: { name: optional(key) }.',
    ],
    [
      'nothing about a key missing further down',
      (app) => opaque('(deps) => deps.db')(app.registerAlias('db', 'ghost')),
      'MISSING_KEY at ghost: Nothing is registered as "ghost" (api -> db -> ghost). Register it, or correct the key.',
    ],
    [
      'nothing about another fault of the key',
      (app) => opaque('(deps) => deps.api')(app),
      'CIRCULAR_DEPENDENCY at api: "api" needs itself (api -> api). Break the cycle, or make one edge lazy(key) and call it after the build.',
    ],
  ])('%s', async (_, action, report) => {
    expect(await reportOf(() => action(new Container()))).toBe(report);
  });

  it.each([
    '(_ref) => _ref.port',
    '(param) => param.port',
    '(t) => t.port',
    '(t) => t.resolveAll',
    '(t) => t.unresolve',
    '(config, other = 1) => config.port',
    '((config) => config.port).bind()',
  ])('no name for %s', async (source) => {
    expect(await reportOf(() => opaque(source)(new Container()))).toContain('write ({ name })');
  });
});

describe('validate says what to do', () => {
  it.each([
    [
      'about a swapped list',
      (app) => app.registerSingleton('api', (port, host) => 1, ['host', 'port']),
      'Parameter "port" of "api" is number 1, but the entry of that name is number 2. Reorder the inject list, or set checkNames: false.\nParameter "host" of "api" is number 2, but the entry of that name is number 1. Reorder the inject list, or set checkNames: false.',
    ],
    [
      'about a lone parameter',
      (app) => app.registerSingleton('api', (Host) => 1),
      'Parameter "Host" of "api" is named after a key, but gets the whole deps object. Write ({ host }) or the inject list [\'host\'], or set checkNames: false.',
    ],
    [
      'about a lone parameter named container',
      (app) => app.registerSingleton('api', (container) => 1),
      'Parameter "container" of "api" is named after a key, but gets the whole deps object. Write ({ container }) or the inject list [\'container\'], or set checkNames: false.',
    ],
    [
      'about an override of nothing',
      (app) => app.override('hots', 1),
      '"hots" is overridden, but nothing registers it. Did you mean "host"? Correct the key, or restore it.',
    ],
    [
      'about a misspelt need',
      (app) => app.registerSingleton('api', ({ prot }) => 1),
      'Nothing is registered as "prot" (api -> prot). Did you mean "port"? Register it, or correct the key.',
    ],
  ])('%s', (_, wire, messages) => {
    const problems = wire(new Container().registerValue('host', 1).registerValue('port', 2)).validate();
    expect(problems.map(({ message }) => message).join('\n')).toBe(messages);
  });
});

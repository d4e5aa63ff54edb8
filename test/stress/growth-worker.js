// Runs each workload against the built package at two sizes, and prints how many times more steps the larger took.
import { strictEqual } from 'node:assert';
import { countSteps } from './count-steps.js';

const { Container, isolate, lazy, optional } = await import('mortise-di');

const closable = (fields) => ({ ...fields, dispose() {} });

function repeat(times, action) {
  for (let i = 0; i < times; i++) action(i);
}

/** Builds disposable transients in one scope, each from a scoped `log` that is registered as given. */
const rowsFrom =
  (...log) =>
  (size) =>
    new Container()
      .declareScoped('user')
      .registerSingleton('clock', () => closable())
      .registerScoped('log', ...log)
      .registerTransient('row', ({ log }) => closable({ line: log.line() }))
      .withScope((scope) => repeat(size, () => scope.resolve('row')));

/** Builds disposable transients in one scope, and uses each after its build. */
const rowsThatRead =
  (...row) =>
  (size) =>
    new Container()
      .declareScoped('user')
      .registerScoped('log', () => closable())
      .registerTransient('row', ...row)
      .withScope((scope) => repeat(size, () => scope.resolve('row').read()));

/** A module of 10 services in a chain, over a module that they all share. */
function featureModule(number, shared) {
  const step = (i) => `feature${number}step${i}`;
  const module = new Container().import(shared).registerAlias(step(0), 'db');
  for (let i = 1; i < 9; i++) module.registerSingleton(step(i), closable, [step(i - 1)]);
  return module.registerSingleton(`api${number}`, (deps) => closable(deps[step(8)]));
}

function appOfModules(count) {
  const shared = new Container().registerSingleton('pool', closable, []).registerAlias('db', 'pool');
  const app = new Container().strict();
  repeat(count, (number) => app.import(featureModule(number, shared)));
  strictEqual(app.size, 10 * count + 2);
  return app;
}

const workloads = {
  'a default for an absent scope value': rowsFrom(({ user = 'nobody' }) => ({ line: () => user })),
  'optional() of an absent scope value': rowsFrom((user) => ({ line: () => user }), [optional('user')]),
  'optional() of an unregistered key': rowsFrom((metrics) => ({ line: () => metrics }), [optional('metrics')]),
  'a shared lazy function': rowsFrom((clock) => ({ line: clock }), [lazy('clock')]),
  'a shared deps object': rowsFrom((deps) => ({ line: () => deps.clock })),
  'a shared container': rowsFrom(({ container }) => ({ line: () => container.resolve(optional('user')) })),
  'an absent scope value in each': rowsThatRead(({ user = 'nobody' }) => closable({ read: () => user })),
  'a lazy function in each': rowsThatRead((read) => closable({ read }), [lazy('log')]),
  'a deps object in each': rowsThatRead((deps) => closable({ read: () => deps.log })),
  'a container in each': rowsThatRead(({ container }) => closable({ read: () => container.resolve('log') })),

  'transients from one lazy function': (size) =>
    new Container()
      .registerTransient('row', () => closable())
      .registerScoped('table', (row) => closable({ row }), [lazy('row')])
      .withScope((scope) => repeat(size, () => scope.resolve('table').row())),

  'a service that is released behind a lazy function': async (size) => {
    const app = new Container()
      .registerSingleton('conn', () => closable())
      .registerSingleton('client', (conn) => ({ conn }), [lazy('conn')]);
    const client = app.resolve('client');
    for (let i = 0; i < size; i++) {
      client.conn();
      await app.release('conn');
    }
  },

  'modules that are imported': appOfModules,
  'modules that are started and disposed': async (size) => (await appOfModules(size).start()).dispose(),
  'modules of which one service is isolated': (size) => isolate(appOfModules(size), 'api0', { mock: () => () => {} }),

  'a list that is searched for each addition': (size) => {
    const list = [];
    repeat(size, (i) => list.includes(i) || list.push(i));
    strictEqual(list.length, size);
  },

  'keys() after each registration': (size) => {
    const app = new Container();
    repeat(size, (i) => app.registerValue(`key${i}`, i).keys());
  },
};

const [size, factor] = process.argv.slice(2).map(Number);
const growth = {};
for (const [name, run] of Object.entries(workloads)) {
  growth[name] = (await countSteps(() => run(size * factor))) / (await countSteps(() => run(size)));
}
console.log(JSON.stringify(growth));

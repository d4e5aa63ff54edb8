// Which module the graph page puts each service in, and what it calls that module.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { largeApp } from './support/large-app.mjs';
import { project, repository } from './support/project';

const IMPORT = "import { Container } from 'mortise-di';\n";
const moduleOf = (key) => `${IMPORT}export default new Container().registerValue('${key}', 1);`;

/** The ids of the page's services, by their module. Those that have none are under `none`. */
async function groupsIn(folder, ...args) {
  const { code, stderr } = await folder.mortise('graph', 'src/wiring.ts', ...args);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const html = folder.read('graph.html');
  expect(html).not.toContain(folder.root.split(/[\\/]/).at(-1));
  const groups = {};
  for (const { id, module = 'none' } of JSON.parse(html.match(/id="data".*?>(.*)<\/script>/)[1]).graph.nodes) {
    (groups[module] ??= []).push(id);
  }
  return groups;
}

describe.for(['module', 'commonjs'])('in a project of type %s', (type) => {
  const projectOf = (wiring, files = {}) =>
    project({ 'package.json': JSON.stringify({ type }), 'src/wiring.ts': IMPORT + wiring, ...files });
  const groupsOf = (wiring, files = {}) => groupsIn(projectOf(wiring, files));

  it('names a module after its file, and by its folder too if two share a name', async () => {
    const paths = ['billing', 'mail/index', 'users.module', 'shop/module', 'my (old) app/ad hoc', 'eu/tax', 'us/tax'];
    const groups = await groupsOf(
      `${paths.map((path, i) => `import m${i} from './${path}.js';`).join('\n')}
      export const wiring = new Container().registerValue('own', 1);
      for (const module of [${paths.map((_, i) => `m${i}`)}]) wiring.import(module);`,
      Object.fromEntries(paths.map((path, i) => [`src/${path}.ts`, moduleOf(`s${i}`)])),
    );
    expect(groups).toEqual({
      none: ['own'],
      billing: ['s0'],
      mail: ['s1'],
      users: ['s2'],
      shop: ['s3'],
      'ad hoc': ['s4'],
      'eu/tax': ['s5'],
      'us/tax': ['s6'],
    });
  });

  it('names the modules of one file after their variables', async () => {
    const groups = await groupsOf(
      `import { sms, push } from './my channels.js';
      const billingModule: Container<{}> = new Container()
        .strict()
        .registerValue('a', 1);
      const mail = new Container();
      mail.register([{ key: 'b', provider: () => 1 }]);
      function queue(key: string) { return new Container().declareScoped(key); }
      export const wiring = new Container().import(billingModule).import(mail).import(queue('c')).import(queue('d'))
        .import(new Container().registerValue('inline', 1)).import(sms).import(push);`,
      {
        'src/my channels.ts': `\uFEFF${IMPORT}export const sms = new Container().registerValue('e', 1);\r
          export const push = new Container().registerValue('f', 1);`,
      },
    );
    expect(groups).toEqual({
      billing: ['a'],
      mail: ['b'],
      queue: ['c'],
      'queue (2)': ['d'],
      none: ['inline'],
      sms: ['e'],
      push: ['f'],
    });
  });

  it('gives the innermost module, through nesting, diamonds and forks', async () => {
    const groups = await groupsOf(`
      const storage = new Container().registerValue('db', 1);
      const billing = new Container().import(storage).registerValue('invoices', 1).declareScoped('user');
      const shipping = storage.fork().registerValue('parcels', 1);
      const shop = new Container().import(shipping.fork()).import(billing);
      const base = new Container().declareScoped('user').import(shop);
      export const wiring = base.fork().import(billing).registerValue('late', 1).override('db', 2);
      storage.registerValue('late', 2);`);
    expect(groups).toEqual({ none: ['user', 'late'], storage: ['db'], shipping: ['parcels'], billing: ['invoices'] });
  });

  it('tells apart classes, symbols and strings of one name', async () => {
    const groups = await groupsOf(`
      const repo = () => class Repo {};
      const billing = new Container().registerSingleton(repo()).registerValue(Symbol('id'), 1);
      const mail = new Container().registerSingleton(repo()).registerValue(Symbol('id'), 1);
      export const wiring = new Container().registerValue('Repo', 1).import(billing).import(mail);`);
    expect(groups).toEqual({ none: ['Repo'], billing: ['Repo#1', 'Symbol(id)'], mail: ['Repo#3', 'Symbol(id)#4'] });
  });

  it('leaves the app as it would run, and puts the methods back before the start', async () => {
    const folder = projectOf(`
      import assert from 'node:assert';
      import { types } from 'node:util';
      const { prototype } = Container;
      const fork = prototype.fork;
      const ownFork = (prototype.fork = function () { return fork.call(this); });
      const ownTrace = (Error.prepareStackTrace = () => 'own trace');
      Error.stackTraceLimit = 0;
      const billing = new Container().registerValue('a', 1);
      assert.deepEqual([Error.prepareStackTrace, Error.stackTraceLimit], [ownTrace, 0]);
      assert.deepEqual([prototype.import.name, prototype.import.length, Object.keys(prototype)], ['import', 1, []]);
      const base = new Container().registerValue('b', 1);
      assert.throws(() => base.import({}), { code: 'INVALID_ARGUMENT' });
      assert.throws(() => base.import(new Container().registerValue('b', 2)), { code: 'DUPLICATE_KEY' });
      export const wiring = base.import(billing).fork().registerSingleton('check', () => {
        assert.equal(prototype.fork, ownFork);
        assert.deepEqual(Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, { value }]) => types.isProxy(value)), []);
        return 1;
      });`);
    expect(await groupsIn(folder, '--start')).toEqual({ none: ['b', 'check'], billing: ['a'] });
  });
});

it('follows a package that uses the other build, and gives no group to what it cannot watch', async () => {
  const packageOf = (key) => `module.exports = new (require('mortise-di').Container)().registerValue('${key}', 1);`;
  const folder = project({
    'node_modules/@acme/billing/dist/index.js': packageOf('a'),
    'node_modules/other/index.js': packageOf('b'),
    'src/wiring.ts': `${IMPORT}import billing from '@acme/billing/dist/index.js';
      import other from 'other/index.js';
      const evaluated = new Function('Container', "return new Container().registerValue('c', 1)")(Container);
      export const wiring = new Container().import(billing).import(other).import(evaluated);`,
  });
  const secondCopy = join(folder.root, 'node_modules/other/node_modules/mortise-di');
  for (const path of ['package.json', 'dist'])
    cpSync(join(repository, path), join(secondCopy, path), { recursive: true });
  expect(await groupsIn(folder)).toEqual({ billing: ['a'], none: ['b', 'c'] });
});

it('groups generated wiring by folder', async () => {
  const folder = project(largeApp(120));
  await folder.mortise('wire', 'src/**/*.ts', '--out', 'src/wiring.ts');
  const folders = [...folder.read('src/wiring.ts').matchAll(/^const (area\d+)Services = /gm)].map(([, name]) => name);
  expect(folders.length).toBeGreaterThan(1);
  expect(Object.keys(await groupsIn(folder))).toEqual(folders);
});

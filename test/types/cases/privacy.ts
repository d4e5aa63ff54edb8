import { Container, type ServicesOf } from 'mortise-di';
import { app, Audit, awaited, connect, db, is, Repo, Report, user, wiring, type Db, type User } from './shop.js';

export declare class Parcels {
  track(): string;
}
export declare class Shipping {
  constructor(deps: { repo: Parcels });
  ship(): void;
}
export const reporting = new Container({ name: 'reporting' })
  .registerSingleton('repo', Repo)
  .registerSingleton('report', Report)
  .expose('report');
export const shipping = new Container()
  .registerSingleton('repo', async () => new Parcels())
  .registerSingleton('shipping', Shipping)
  .expose('shipping');

// Each module has its own 'repo', and the importer may have a third.
export const both = wiring.import(reporting).import(shipping);
const started = awaited(both.start());
is<[Report, Shipping]>()(started.resolve(['report', 'shipping']));
is<number>()(awaited(both.strict().registerValue('repo', 1).start()).resolve('repo'));
declare const names: keyof ServicesOf<typeof both>;
is<keyof ServicesOf<typeof wiring> | 'report' | 'shipping'>()(names);
// error: '"repo"' is not assignable
started.resolve('repo');
// error: 'repo'
void started.export().repo;
// error: 'repo'
both.registerSingleton('a', ({ repo }) => repo);
// error: '"repo"' is not assignable
both.decorate('repo', (repo) => repo);
// error: 'a' needs 'repo', which nothing registers
both.registerSingleton('a', Report).start();

// The module and its forks see its own keys.
is<Repo>()(reporting.fork().registerValue('db', db).resolve('repo'));

// Private services are checked like any other.
// error: 'repo (private, behind report)' needs 'db', which nothing registers
new Container().import(reporting).start();
// error: 'repo (private, behind shipping)' is async
both.resolve('shipping');
// error: singleton 'repo (private, behind report)' needs 'db', which is scoped
new Container()
  .import(reporting)
  .registerScoped('db', () => db)
  .start();

// Calls add up, wherever they stand in the chain, and no key hides everything.
const added = new Container().registerValue('a', 1).expose('a').registerValue('b', 2).registerValue('c', 3);
is<[number, number]>()(wiring.import(added.expose('b')).resolve(['a', 'b']));
is<[number, number, number]>()(wiring.import(added.expose('b', 'c')).resolve(['a', 'b', 'c']));
// error: '"c"' is not assignable
wiring.import(added.expose('b')).resolve('c');
// error: '"d"' is not assignable
wiring.import(added.registerValue('d', 4).expose('b', 'c')).resolve('d');
// error: '"a"' is not assignable
wiring.import(new Container().registerValue('a', 1).expose()).resolve('a');
is<[number, number]>()(wiring.import(added.registerSingleton(Parcels).expose(Parcels, 'b', 'c')).resolve(['b', 'c']));
declare const computed: string[];
is<number>()(wiring.import(added.expose(...computed)).resolve('c'));
// error: '"d"' is not assignable
added.expose('d');
// error: 'd' is not registered, so it can't be exposed
added.expose('a', 'd');
// error: a scope is not a module
app.createScope().expose('db');

// What a module imported keeps its visibility, and scope values are public.
export const outer = new Container()
  .import(shipping)
  .declareScoped<{ user: User }>('user')
  .registerValue('repo', 'text')
  .registerScoped('audit', Audit)
  .expose('audit');
const top = awaited(new Container().import(outer).start());
is<[Shipping, User, Audit]>()(top.createScope({ user }).resolve(['shipping', 'user', 'audit']));
// error: '"repo"' is not assignable
top.resolve('repo');
// A diamond
new Container().import(outer).import(shipping).import(outer).start();

// An alias of a private key
const aliased = new Container().registerValue('pool', db).registerAlias('store', 'pool').expose('store');
is<Db>()(new Container().import(aliased).registerValue('pool', 1).resolve('store'));

// Modules that expose no name are kept apart too.
const byClass = new Container()
  .registerSingleton('repo', Parcels)
  .registerSingleton(Shipping, { inject: { repo: 'repo' } })
  .expose(Shipping);
const hidden = new Container().registerSingleton('repo', Repo).registerSingleton('report', Report).expose();
wiring.import(byClass).import(hidden).import(byClass).import(hidden).start();
wiring.import(hidden).import(new Container().import(byClass).import(hidden)).start();
// error: needs 'db', which nothing registers
new Container().import(byClass).import(hidden).start();

// A need that a private class meets isn't held against the importer's key of that name.
const derived = new Container().registerSingleton(Repo).registerSingleton('report', Report).expose('report');
wiring.import(derived).registerValue('repo', 1).start();

// Declared names
const declared = new Container<{ db: Db; rows: string[] }>()
  .registerSingleton('rows', ({ db }) => db.query(''))
  .registerSingleton('count', ({ rows }) => rows.length)
  .expose('count');
is<number>()(app.import(declared).resolve('count'));
// error: '"rows"' is not assignable
app.import(declared).resolve('rows');

// An override of a private key has the module's types, and takes its needs and its waiting away.
is<Shipping>()(both.override('repo', { track: () => '' }, { module: shipping }).resolve('shipping'));
new Container()
  .strict()
  .import(reporting)
  .override('repo', { find: () => '' }, { module: reporting })
  .start();
// error: 'repo (private, behind shipping)' is async
both.override('repo', {}, { module: reporting }).resolve('shipping');
// error: is async
both.override('repo', {}, { module: shipping }).restore().resolve('shipping');
// error: 'find'
both.override('repo', { find: () => '' }, { module: shipping });
// error: '"rep"' is not assignable
both.override('rep', connect, { module: shipping });

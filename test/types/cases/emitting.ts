// This file doesn't import the package, yet the declarations emitted for it must name the package's types.
import { app, fakeDb, user, wiring } from './shop.js';
import { chained } from './subclasses.js';

export const mocked = wiring.fork().override('db', fakeDb).override('later', 1);
export const scope = app.createScope({ user });
export const factory = app.resolve('invoiceFactory');
export const deps = app.export();
export const container = app.resolve('container');
export const keeper = wiring.registerSingleton('kept', (deps) => deps);
export const redirected = wiring.registerSingleton('kept', (deps) => deps, { inject: { settings: 'config' } });
export const extended = chained.registerValue('more', 1);
export const problems = wiring.validate();
export const graph = wiring.graph();
export const keys = wiring.keys();

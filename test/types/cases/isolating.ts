import { Container, isolate } from 'mortise-di';
import { app, awaited, is, Mailer, OrderService, Repo, reports, user, wiring, type Db } from './shop.js';

export interface Spy {
  (...args: any[]): any;
  calls: unknown[][];
}
declare function mock(): Spy;

export const orders = awaited(isolate(wiring, 'orders', { mock, values: { user } }));
is<OrderService>()(orders.unit);
is<Db['query'] & Spy>()(orders.mocks.db.query);
is<string[]>()(orders.mocks.db.query(''));
is<unknown[][]>()(orders.mocks.mailer.send.calls);
is<Promise<void>>()(orders.dispose());
is<Promise<void>>()(orders[Symbol.asyncDispose]());
// error: 'qurey'
void orders.mocks.db.qurey;
// error: 'orders'
void orders.mocks.orders;
// error: 'user'
void orders.mocks.user;

// The arguments are checked.
isolate(wiring.fork().override('user', user), 'orders', { mock });
isolate(wiring, 'mailer', { mock: () => mock() });
// error: '"ordrs"' is not assignable
isolate(wiring, 'ordrs', { mock });
// error: '"mailr"' is not assignable
isolate(wiring, 'db', { mock, real: ['config', 'mailr'] });
// error: 'values' is missing
isolate(wiring, 'orders', { mock });
// error: 'number' is not assignable to type 'User
isolate(wiring, 'orders', { mock, values: { user: 1 } });
// error: 'config' is not a scope value
isolate(wiring, 'db', { mock, values: { user, config: 1 } });
// error: 'mock' is missing
isolate(wiring, 'db', {});
// error: isolate takes a container, not a scope
isolate(app.createScope(), 'db', { mock });

// A module is tested alone: the needs that nothing registers are mocked too.
is<Db['query'] & Spy>()(awaited(isolate(reports, 'repo', { mock })).mocks.db.query);
const report = awaited(isolate(reports, 'report', { mock, real: ['repo'] }));
is<Db['end'] & Spy>()(report.mocks.db.end);
// error: 'repo'
void report.mocks.repo;

// In an app, the needs of a module's service are mocked too.
is<Repo['find'] & Spy>()(awaited(isolate(wiring.import(reports), 'report', { mock })).mocks.repo.find);

// To any depth, and optional members too
declare const client: { user: { find?(id: string): string } };
const deep = awaited(
  isolate(
    wiring.registerSingleton('client', () => client),
    'mailer',
    { mock },
  ),
);
is<string>()(deep.mocks.client.user.find(''));

// The name of a class can't be seen, so any name is taken.
const keyed = new Container()
  .registerSingleton(Repo)
  .registerSingleton(Mailer, (_: Repo) => new Mailer({ dbUrl: '' }), [Repo]);
export const byClass = awaited(isolate(keyed, Mailer, { mock }));
is<Mailer>()(byClass.unit);
is<unknown[][]>()(byClass.mocks.repo.find.calls);

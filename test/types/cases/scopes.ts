import { ambient, Container, lazy, optional, token } from 'mortise-di';
import { app, Audit, config, db, is, Mailer, OrderService, user, wiring, type Db, type User } from './shop.js';

export const scope = app.createScope({ user });
is<OrderService>()(scope.resolve('orders'));
is<OrderService>()(scope.createScope().resolve('orders'));
is<OrderService>()(scope.export().orders);
is<OrderService>()(app.createScope().registerValue('user', user).resolve('orders'));
is<Promise<number>>()(app.withScope({ user }, async (scope) => scope.resolve('orders').place([])));
is<Promise<Db>>()(app.withScope((scope) => scope.resolve('db')));
is<Promise<Db>>()(app.withScope(undefined, (scope) => scope.resolve('db')));
is<number>()(scope.run(() => 1));
is<User | undefined>()(app.resolve(optional('user')));
is<User | undefined>()(app.createScope().resolve(optional('user')));
is<OrderService>()(app.fork().override('db', db).override('user', user).createScope().resolve('orders'));
// error: 'orders' is scoped: resolve 'orders' from a scope
app.resolve('orders');
// error: 'orders' is scoped
app.resolve(optional('orders'));
// error: 'orders'
void app.export().orders;
// error: 'user' is scoped: resolve 'audit' from a scope
app.registerTransient('audit', Audit).resolve('audit');
// error: 'orders' needs a scope that has 'user'
app.createScope().resolve('orders');
// error: 'orders' needs a scope that has 'user'
app.withScope((scope) => scope.resolve('orders'));

// Values
declare const maybe: User | undefined, some: { user?: User };
app.createScope(some).resolve('orders');
// error: 'number' is not assignable to type 'User'
app.createScope({ user: 1 });
// error: 'number' is not assignable
app.createScope().registerValue('user', 1);
// error: the scope value 'user' is of the wrong type
app.createScope({ user: maybe });
// error: 'extra' is not a scope value
app.createScope({ user, extra: 1 });
// error: 'config' is not a scope value
app.withScope({ user, config }, () => {});
const untyped = new Container().declareScoped('user').registerScoped('audit', Audit);
is<unknown>()(untyped.createScope({ user }).resolve('user'));
// error: 'audit' needs a scope that has 'user'
untyped.createScope().resolve('audit');
const requestId = token<string>('requestId');
is<string>()(
  wiring
    .declareScoped(requestId)
    .createScope({ [requestId]: '1' })
    .resolve(requestId),
);
wiring.declareScoped(requestId).createScope({ requestId: '1' });

// Captives
// error: singleton 'audit' needs 'user', which is scoped
wiring.registerSingleton('audit', Audit).start();
// error: singleton 'audit' needs 'user', which is scoped
app.registerSingleton('audit', Audit).createScope({ user }).resolve('audit');
// error: singleton 'top' needs 'user', which is scoped
wiring
  .registerSingleton('top', (_: { audit: Audit }) => 1)
  .registerTransient('audit', Audit)
  .start();
// error: singleton 'top' needs 'user', which is scoped
wiring.registerSingleton('top', (get) => get().id, [lazy('user')]).start();
// error: singleton 'top' needs 'user', which is scoped
wiring
  .registerAlias('me', 'user')
  .registerSingleton('top', (me) => me.id, ['me'])
  .start();
// error: singleton 'top' needs 'user', which is scoped
wiring
  .registerFactory('audits', (deps: { user: User }) => new Audit(deps))
  .registerSingleton('top', (audits) => audits, ['audits'])
  .start();
// error: 'user'
wiring.registerSingleton('top', ({ user }) => user);
wiring.registerSingleton('top', (get) => () => get().id, [ambient('user')]).start();

// What a scope registers is its own
is<Audit>()(scope.registerSingleton('audit', Audit).resolve('audit'));
is<string>()(scope.registerSingleton('id', ({ user }) => user.id).resolve('id'));
is<Mailer>()(scope.registerScoped('config', ({ user }) => ({ dbUrl: user.id })).resolve('mailer'));
is<number>()(scope.registerValue('config', 1).resolve('config'));
is<Mailer>()(scope.registerValue('config', 1).resolve('mailer'));

// Any kind of key may be a scope value
is<Audit>()(
  app.declareScoped('a', Symbol('b'), Audit).createScope().registerValue(Audit, new Audit({ user })).resolve(Audit),
);
is<Audit>()(scope.import(new Container().registerSingleton('audit', Audit)).resolve('audit'));

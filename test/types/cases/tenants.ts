import { ambient, Container, token } from 'mortise-di';
import { app, Audit, awaited, db, is, Repo, user, wiring, type Db } from './shop.js';

export interface Tenant {
  url: string;
}
declare const tenant: Tenant;
export const tenants = wiring
  .declareScoped<{ tenant: Tenant }>('tenant')
  .registerScoped('pool', (_: { tenant: Tenant; db: Db }) => db, { per: 'tenant', dispose: (pool) => pool.end() })
  .registerScoped('repo', Repo, { per: 'tenant', inject: { db: 'pool' } })
  .registerScoped('cache', () => 1, { per: 'tenant' });
const started = awaited(tenants.start());
is<Repo>()(started.createScope({ tenant }).createScope({ user }).resolve('repo'));
// error: 'cache' needs a scope that has 'tenant'
started.createScope({ user }).resolve('cache');
// error: 'cache' is scoped
started.resolve('cache');
// error: singleton 'a' needs 'cache', which is scoped
tenants.registerSingleton('a', (cache) => cache, ['cache']).start();

// It must name a scope value.
// error: 'a' is per 'tenat', which is not a scope value
tenants.registerScoped('a', Repo, { per: 'tenat' }).start();
// error: 'a' is per 'config', which is not a scope value
started.registerScoped('a', Repo, { per: 'config' }).createScope({ tenant }).resolve('a');
// error: 'a' is per 'orders', which is not a scope value
tenants.register({ key: 'a', provider: Repo, lifetime: 'scoped', per: 'orders' }).start();
// error: 'a' is per 'tenat'
tenants.register([{ key: 'a', provider: Repo, lifetime: 'scoped', per: 'tenat' }]).start();
// error: 'per'
tenants.registerSingleton('a', Repo, { per: 'tenant' });
// error: 'per'
tenants.registerTransient('a', Repo, { per: 'tenant' });
new Container()
  .registerScoped('a', () => 1, { per: 'later' })
  .declareScoped('later')
  .start();
new Container<{ tenant: Tenant }>().registerScoped('a', () => 1, { per: 'tenant' }).start();
const key = token<Tenant>('tenant');
app.declareScoped(key).registerScoped('a', Repo, { per: key }).registerScoped('b', Repo, { per: 'tenant' }).start();
declare const computed: string;
tenants.registerScoped('a', Repo, { per: computed }).start();

// It may not keep an ordinary scoped service.
const audited = tenants.registerScoped('audit', Audit);
// error: 'a' is per 'tenant' and needs 'audit', which is scoped without per
audited.registerScoped('a', (audit) => audit, { per: 'tenant', inject: ['audit'] }).start();
// error: 'a' is per 'tenant' and needs 'audit', which is scoped without per
awaited(audited.start())
  .registerAlias('log', 'audit')
  .registerScoped('a', (log) => log, { per: 'tenant', inject: ['log'] })
  .createScope({ tenant, user })
  .resolve('a');
audited.registerScoped('a', (audit) => audit, { per: 'tenant', inject: [ambient('audit')] }).start();

// Rewiring and decorating leave it per its value.
tenants
  .rewire('pool', (list) => list)
  .decorate('pool', (pool) => pool)
  .start();
// error: 'pool' needs a scope that has 'tenant'
started
  .rewire('pool', { tenant: 'config' })
  .rewire('pool', (list) => list)
  .createScope()
  .resolve('pool');

// A shop with modules, every lifetime and a slow start. The tests of the page draw it, and so does the manual's picture.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout } from 'node:timers/promises';
import { ambient, Container, lazy } from 'mortise-di';

const service = (..._needs: unknown[]) => ({});
const slow =
  (milliseconds: number) =>
  (..._needs: unknown[]) =>
    setTimeout(milliseconds, {});

const catalog = new Container()
  .registerSingleton('index', slow(120), ['db'])
  .registerSingleton('products', service, ['index', 'cache']);

const billing = new Container()
  .registerSingleton('gateway', slow(70), ['config'])
  .registerScoped('invoiceRepo', service, { inject: ['transaction'], tags: ['repository'] })
  .registerScoped('invoices', service, ['invoiceRepo', 'gateway', lazy('mailer')]);

export const wiring = new Container({ context: new AsyncLocalStorage() })
  .registerValue('config', { password: 'hunter2' })
  .declareScoped<{ user: string }>('user')
  .registerSingleton('db', slow(160), ['config'])
  .registerSingleton('cache', slow(45), ['config'])
  .registerScoped('transaction', service, ['db'])
  .registerTransient('template', service, [])
  .registerSingleton('mailer', slow(25), ['template', 'config'])
  .import(catalog)
  .import(billing)
  .registerScoped('cart', service, ['products', 'user'])
  .registerScoped('checkout', service, ['cart', 'invoices'])
  .registerSingleton('server', service, { inject: [ambient('checkout'), 'products'], start: () => setTimeout(40) });

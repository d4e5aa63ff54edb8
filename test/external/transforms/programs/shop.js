import { Container, lazy, optional, tagged } from 'mortise-di';
import { EventEmitter } from 'node:events';

class Log {
  lines = [];
  write(line) {
    this.lines.push(line);
  }
}

async function connect({ config: { url }, log }) {
  await Promise.resolve();
  log.write(`connect ${url}`);
  return { rows: [], end: () => log.write('disconnect') };
}

class Repository {
  constructor({ db }) {
    this.db = db;
  }
  add(row) {
    return this.db.rows.push({ table: this.table, ...row });
  }
}

// Below ES2022, the field makes a compiler write a constructor.
class OrderRepository extends Repository {
  table = 'orders';
}

class Mailer {
  constructor(config, log) {
    this.from = config.from;
    this.log = log;
  }
  send(to, text) {
    this.log.write(`mail from ${this.from} to ${to}: ${text}`);
  }
}

class SmtpMailer extends Mailer {}

class Bus extends EventEmitter {}

class Prices {
  static currency = 'EUR';
  pattern = /^[a-z/]+$/;
  constructor({ 'tax-rate': rate, discounts, metrics }) {
    this.rate = rate;
    this.discounts = discounts;
    this.metrics = metrics;
  }
  total(amount) {
    this.metrics?.count();
    return `${this.discounts.reduce((sum, discount) => discount(sum), amount) * (1 + this.rate)} ${Prices.currency}`;
  }
}

class Invoice {
  constructor(id, mailer) {
    this.send = (to, total) => mailer.send(to, `invoice ${id}, ${total}`);
  }
}

class Checkout {
  constructor({ orders, prices, invoices, bus, user, transaction }) {
    Object.assign(this, { orders, prices, invoices, bus, user, transaction });
  }
  async place(amount) {
    if (amount <= 0) throw new Error('empty cart');
    const id = this.orders.add({ user: this.user.name, amount });
    this.invoices.create(id).send(this.user.name, this.prices.total(amount));
    this.bus.emit('placed', id);
    return id;
  }
}

class AuditedCheckout extends Checkout {
  constructor(...args) {
    super(...args);
    this.audited = true;
  }
}

class Server {
  constructor(log, getOrders) {
    this.log = log;
    this.count = () => getOrders().db.rows.length;
  }
}

const wiring = new Container()
  .registerValue('config', { url: 'db://shop', from: 'shop' })
  .registerValue('tax-rate', 0.25)
  .registerValue('coupon', (sum) => sum - 20, { tags: ['discount'] })
  .registerSingleton('log', Log)
  .registerSingleton('db', connect, { dispose: (db) => db.end() })
  .registerSingleton('orders', OrderRepository)
  .registerSingleton('mailer', SmtpMailer, ['config', 'log'])
  .registerSingleton(Bus, { init: (bus, { log }) => void bus.on('placed', (id) => log.write(`placed ${id}`)) })
  .registerAlias('bus', Bus)
  .registerTransient('prices', Prices, { inject: { discounts: tagged('discount'), metrics: optional('metrics') } })
  .registerFactory('invoices', ({ mailer }, id) => new Invoice(id, mailer))
  .registerSingleton('server', Server, { inject: ['log', lazy('orders')], stop: (server) => server.log.write('stop') })
  .declareScoped('user')
  .registerScoped('transaction', (deps) => ({ log: deps.log }), {
    dispose: ({ log }, { failed }) => log.write(failed ? 'rollback' : 'commit'),
  })
  .registerScoped('checkout', AuditedCheckout)
  .decorate('mailer', (mailer, { config }) => ({ send: (to, text) => mailer.send(`${to}@${config.from}`, text) }));

export async function trade() {
  const app = await wiring.fork().start();
  const place = (name, amount) => app.withScope({ user: { name } }, (scope) => scope.resolve('checkout').place(amount));
  const first = await place('first', 100);
  const second = await place('second', 0).catch((error) => error.message);
  const { db, log, server } = app.export();
  const count = server.count();
  await app.dispose();
  return { first, second, count, rows: db.rows, log: log.lines };
}

export async function tradeWithFakeDb() {
  const db = { rows: [] };
  const app = await wiring.fork().override('db', db).start();
  await app.withScope({ user: { name: 'test' } }, (scope) => scope.resolve('checkout').place(40));
  return db.rows;
}

export function problems() {
  return wiring.validate();
}

export function graph() {
  const { nodes, edges } = wiring.graph();
  const names = new Map(nodes.map(({ id, name }) => [id, name]));
  return {
    opaque: nodes.filter((node) => node.opaque).map((node) => node.name),
    checkout: edges.filter((edge) => names.get(edge.from) === 'checkout').map((edge) => names.get(edge.to)),
  };
}

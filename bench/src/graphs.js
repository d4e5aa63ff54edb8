// The services of each scenario, as data. Dependencies come before their consumers.

const service = (lifetime) => (key, needs, traits) => ({ key, lifetime, needs, ...traits });
const singleton = service('singleton');
const scoped = service('scoped');
const transient = service('transient');
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export const singletons = ['settings', 'clock', 'metrics', 'cache'].map((key) => singleton(key, []));

export const command = [singleton('mailer', []), singleton('queue', []), transient('command', ['mailer', 'queue'])];

export const chain = times(10, (index) => transient(`link${index}`, index ? [`link${index - 1}`] : []));

const parts = times(10, (index) => transient(`part${index}`, []));
const partKeys = parts.map(({ key }) => key);
export const wide = [...parts, transient('assembly', partKeys)];

export const request = ({ async }) => [
  singleton('config', []),
  singleton('logger', ['config']),
  singleton('pool', ['config']),
  { key: 'request', lifetime: 'scopeValue', needs: [] },
  scoped('transaction', ['pool', 'request'], { disposable: true, async }),
  scoped('users', ['transaction']),
  scoped('orders', ['transaction']),
  scoped('checkout', ['users', 'orders', 'logger']),
  scoped('handler', ['checkout', 'request', 'config']),
];

/** Four layers of five async singletons, each over two of the layer below. */
export const layers = times(20, (index) => {
  const below = index - (index % 5) - 5;
  const needs = below < 0 ? [] : [`client${index - 5}`, `client${below + ((index + 1) % 5)}`];
  return singleton(`client${index}`, needs, { async: true });
});

/** Singletons in modules of ten: each needs the two before it in its module, or else the first service of all. */
export const modules = (count, { disposers = false } = {}) =>
  times(count, (index) => {
    const place = index % 10;
    const needs = [1, 2].map((back) => (back <= place ? index - back : 0)).filter((need) => need !== index);
    const keys = [...new Set(needs)].map((need) => `service${need}`);
    return singleton(`service${index}`, keys, { disposable: disposers && place === 0 });
  });

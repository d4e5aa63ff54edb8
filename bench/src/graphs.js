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

const FEATURES = 10;

/** One service for each feature. In `needs`, `#` is that feature's number, and `+` is the next one's. */
const eachFeature = (lifetime, name, needs) =>
  times(FEATURES, (index) => {
    const keys = needs.map((need) => need.replace('#', index).replace('+', (index + 1) % FEATURES));
    return lifetime(`${name}${index}`, keys);
  });

/** A server of 100 classes: ten that are shared, and nine for each of ten features. A request builds ten objects. */
export const app = [
  singleton('config', []),
  singleton('clock', []),
  singleton('logger', ['config']),
  singleton('metrics', ['config']),
  singleton('cache', ['config', 'clock']),
  singleton('pool', ['config', 'logger']),
  singleton('mailer', ['config', 'logger']),
  ...eachFeature(singleton, 'settings', ['config']),
  ...eachFeature(singleton, 'client', ['settings#', 'mailer', 'metrics']),
  ...eachFeature(singleton, 'mapper', ['clock']),
  ...eachFeature(transient, 'validator', ['settings#', 'clock']),
  { key: 'request', lifetime: 'scopeValue', needs: [] },
  scoped('transaction', ['pool', 'request'], { disposable: true }),
  scoped('user', ['request', 'transaction']),
  ...eachFeature(scoped, 'repo', ['transaction', 'mapper#', 'cache']),
  ...eachFeature(scoped, 'policy', ['user', 'settings#']),
  ...eachFeature(scoped, 'audit', ['transaction', 'user', 'clock']),
  ...eachFeature(scoped, 'service', ['repo#', 'repo+', 'client#', 'validator#', 'audit#']),
  ...eachFeature(scoped, 'handler', ['service#', 'policy#', 'validator#', 'request', 'logger']),
];

/** The scoped services that nothing needs: a request resolves one of them. */
export const handlersOf = (graph) =>
  graph.filter(({ key, lifetime }) => lifetime === 'scoped' && !graph.some(({ needs }) => needs.includes(key)));

/** `service` and all that it needs, directly or not, in the graph's order. */
export function reachedFrom(service, graph) {
  const keys = new Set([service.key]);
  for (const { key, needs } of graph.toReversed()) if (keys.has(key)) for (const need of needs) keys.add(need);
  return graph.filter(({ key }) => keys.has(key));
}

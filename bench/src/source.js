// Turns a graph into source text, so that every service has a class of its own, as in an app. Classes made by
// one function in a loop would share their code and their inline caches, and keys built at run time aren't interned.
import { compileFunction } from 'node:vm';

export const className = (key) => key[0].toUpperCase() + key.slice(1);

/** `new Orders(a, b)`, with each argument written by `read`. */
export const construct = ({ key, needs }, read = (need) => need) =>
  `new ${className(key)}(${needs.map((need) => read(need)).join(', ')})`;

/** `(a, b) => new Orders(a, b)` */
export const positionalFactory = (service) =>
  `${service.async ? 'async ' : ''}(${service.needs.join(', ')}) => ${construct(service)}`;

/** `{ a, b }`, or nothing for a service with no needs. */
export const pattern = (needs) => (needs.length ? `{ ${needs.join(', ')} }` : '');

function classSource({ key, needs, disposable }, parameters) {
  const fields = needs.length ? needs.map((need) => `this.${need} = ${need};`) : [`this.${key}State = 0;`];
  if (disposable) fields.push('this.disposals = 0;');
  const methods = disposable ? 'dispose() { this.disposals++; }' : '';
  return `class ${className(key)} { constructor(${parameters(needs)}) { ${fields.join(' ')} } ${methods} }`;
}

/**
 * Writes the graph as one library's user would have written it. `dialect` holds what differs between libraries:
 * `parameters`, `token` and `provider` write a constructor's parameters, a service's key and what is registered for it,
 * `wiring` writes one expression over the whole graph, and `transpile` sees the classes.
 */
export function sourceOf(graph, dialect) {
  const {
    parameters = (needs) => needs.join(', '),
    token = ({ key }) => `'${key}'`,
    provider = ({ key }) => className(key),
    wiring = () => 'undefined',
    transpile = (source) => source,
  } = dialect;
  const record = (service) => {
    const { key, lifetime, needs, disposable = false } = service;
    const data = JSON.stringify({ key, lifetime, needs, disposable }).slice(1, -1);
    return `{ ${data}, Class: ${className(key)}, token: ${key}Token, provider: ${provider(service, graph)} },`;
  };
  return [
    `'use strict';`,
    transpile(graph.map((service) => classSource(service, parameters)).join('\n')),
    ...graph.map((service) => `const ${service.key}Token = ${token(service)};`),
    `return { wiring: ${wiring(graph)}, all: [`,
    ...graph.map(record),
    '] };',
  ].join('\n');
}

/** Runs the text from `sourceOf`, with the dialect's `imports` in scope, and sorts its services by lifetime. */
export function evaluate(name, source, { imports = {} }) {
  const run = compileFunction(source, Object.keys(imports), { filename: `graph:${name}` });
  const compiled = run(...Object.values(imports));
  const { all } = compiled;
  return {
    ...compiled,
    byKey: new Map(all.map((service) => [service.key, service])),
    services: all.filter(({ lifetime }) => lifetime !== 'scopeValue'),
    shared: all.filter(({ lifetime }) => lifetime === 'singleton' || lifetime === 'transient'),
    scoped: all.filter(({ lifetime }) => lifetime === 'scoped'),
    scopeValue: all.find(({ lifetime }) => lifetime === 'scopeValue'),
    top: all.at(-1),
  };
}

/** The graph, ready to register. The dialect's `annotate` does to each service what the library's decorators would. */
export function compile(name, graph, dialect) {
  const compiled = evaluate(name, sourceOf(graph, dialect), dialect);
  for (const service of compiled.all) dialect.annotate?.(service);
  return compiled;
}

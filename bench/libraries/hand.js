// No container: the `new` expressions that a person would write. It is the floor, not a rival.
import { construct, positionalFactory } from '../src/source.js';

const having = (graph, lifetime) => graph.filter((service) => service.lifetime === lifetime);
const keys = (services) => services.map(({ key }) => key).join(', ');

/** Reads a service from `owner`, or builds it on the spot if it is a transient. */
function expression(service, graph) {
  if (service.lifetime !== 'transient') return `owner.${service.key}`;
  const named = (need) => graph.find(({ key }) => key === need);
  return construct(service, (need) => expression(named(need), graph));
}

/** A function that builds `services` in order and returns them by key. */
function builder(parameters, services, more = '') {
  const lines = services.map((service) => {
    const { key, needs, async } = service;
    return `const ${key} = ${async ? `await (${positionalFactory(service)})(${needs})` : construct(service)};`;
  });
  const async = services.some((service) => service.async) ? 'async ' : '';
  return `${async}(${parameters}) => { ${lines.join(' ')} return { ${more} ${keys(services)} }; }`;
}

function wiring(graph) {
  const singletons = having(graph, 'singleton');
  const scope = builder(`{ ${keys(singletons)} }, request`, having(graph, 'scoped'));
  return `{ root: ${builder('', singletons, `singletons: [${keys(singletons)}],`)}, scope: ${scope} }`;
}

/** A singleton is a place in an array: a function for each would time the indirect call, not the read. */
const provider = (service, graph) =>
  service.lifetime === 'singleton'
    ? having(graph, 'singleton').indexOf(service)
    : `(owner) => ${expression(service, graph)}`;

async function runScope(app, request, serve) {
  const scope = await app.scope(app, request);
  try {
    return await serve(scope);
  } finally {
    scope.transaction.dispose();
  }
}

export default () => ({
  dialect: { wiring, provider },
  wire({ wiring, scopeValue }, context) {
    const app = wiring.root();
    return scopeValue ? Object.assign(app, { scope: wiring.scope, context }) : app;
  },
  handle: (service) => service.provider,
  resolve: (owner, read) => (typeof read === 'number' ? owner.singletons[read] : read(owner)),
  resolveAsync: async (owner, read) => read(owner),
  openScope: (app, request) => app.scope(app, request),
  closeScope: (scope) => scope.transaction.dispose(),
  withScope: (app, request, serve) =>
    app.context ? app.context.run(request, runScope, app, request, serve) : runScope(app, request, serve),
});

// One sample of the `process` scenario: a new process imports a library, registers a graph and resolves all of it.
// It reads the contestant and the graph's source text from standard input, and prints the time of each step.
import { readFileSync } from 'node:fs';
import { time } from './clock.js';

const { contestant, source } = JSON.parse(readFileSync(0, 'utf8'));

// Mortise is imported by its path, so a peer isn't charged for the search of node_modules either.
const files = contestant.packages.map((name) => import.meta.resolve(name));
const importing = await time(async () => {
  for (const file of files) await import(file);
});

// The adapter and the app's classes aren't the library's cost, but its decorators are.
const { default: create } = await import(`../libraries/${contestant.module}.js`);
const { evaluate } = await import('./source.js');
const { dialect, wire, handle, resolve } = await create(contestant.options);
const graph = evaluate('process', source, dialect);

let app;
const registering = await time(() => {
  if (dialect.annotate) for (const service of graph.all) dialect.annotate(service);
  app = wire(graph);
});

let results;
const resolving = await time(() => {
  results = graph.services.map((service) => resolve(app, handle(service, app)));
});

const { verifier } = await import('./verify.js');
const verify = verifier(graph);
graph.services.forEach((service, at) => verify(service, results[at]));

console.log(
  JSON.stringify({
    process: importing + registering + resolving,
    'process.import': importing,
    'process.register': registering,
    'process.resolve': resolving,
  }),
);

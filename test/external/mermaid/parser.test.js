import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { test } from 'node:test';
import { JSDOM } from 'jsdom';
import mermaid from 'mermaid';
import { ambient, Container, lazy, optional, tagged, toMermaid } from '../../../dist/index.js';
import { hostileKeys } from './hostile-keys.js';

/** What a reader would see: Mermaid parses and draws the text, and the labels and arrows are read from its SVG. */
async function parse(container) {
  const text = toMermaid(container.graph());
  const { config, warnings } = await mermaid.parse(text);
  assert.deepEqual({ config, warnings }, { config: {}, warnings: [] });

  const drawing = JSDOM.fragment((await mermaid.render('graph', text)).svg);
  assert.equal(drawing.querySelector('a, img, image, script, foreignObject, .cluster'), null);
  const nodes = [...drawing.querySelectorAll('.node')];
  const position = (id) => nodes.findIndex((node) => node.dataset.id === id);
  return {
    labels: nodes.map((node) => node.textContent),
    edges: [...drawing.querySelectorAll('.edge')].map(({ dataset }) => dataset.id.split('_').slice(1, 3).map(position)),
  };
}

// A long label is wrapped, and a line break may show as any white space. A word joiner is invisible.
const squeezed = (text) => text.replace(/[\s\u2060]+/g, '');

for (const key of hostileKeys) {
  test(`${JSON.stringify(key)} stays text in every kind of node`, async () => {
    const registrations = {
      value: (app) => app.registerValue(key, 1, { tags: [key] }),
      scoped: (app) => app.registerScoped(key, () => 1),
      factory: (app) => app.registerFactory(key, () => 1),
      alias: (app) => app.registerAlias(key, Container),
      scopeValue: (app) => app.declareScoped(key),
    };
    for (const [kind, register] of Object.entries(registrations)) {
      const { labels, edges } = await parse(register(new Container()).registerAlias('after', key));
      assert.deepEqual(labels.map(squeezed), [`${key} ${kind}`, 'after alias'].map(squeezed));
      assert.deepEqual(edges, [[1, 0]]);
    }
  });
}

test('every kind of edge parses, from consumer to dependency', async () => {
  const app = new Container({ context: new AsyncLocalStorage() });
  app.registerSingleton('consumer', () => 1, ['a', optional('b'), lazy('c'), tagged('d'), ambient('e')]);
  for (const key of ['a', 'b', 'c', 'd', 'e']) app.registerValue(key, 1, { tags: [key] });

  const { edges } = await parse(app);
  assert.deepEqual(
    edges.sort(),
    [1, 2, 3, 4, 5].map((to) => [0, to]),
  );
});

test('an empty graph parses', async () => {
  assert.deepEqual(await parse(new Container()), { labels: [], edges: [] });
});

import { wrongType } from '../base/arguments.js';
import { isObject } from '../base/keys.js';
import type { Graph, GraphNode } from './describe.js';

const SHAPES: Record<GraphNode['kind'], [open: string, close: string]> = {
  service: ['[', ']'],
  value: ['(', ')'],
  factory: ['[[', ']]'],
  alias: ['>', ']'],
  scopeValue: ['([', '])'],
};

/** Names such as `db`, `snake_case` and `Symbol(db)`, in which Markdown finds nothing. */
const PLAIN = '^\\p{L}(?:[-_ (]?[\\p{L}\\p{N}])*\\)?$';
// These are strings because V8 loads its Unicode tables when it parses such a literal, even one that is never used.
const NOT_ALPHANUMERIC = '[^\\p{L}\\p{N}]';

/**
 * Everything but letters and digits becomes an entity, so no key is read as Mermaid or HTML. Some versions decode
 * entities and then look for maths, icons and their own placeholders, which an invisible joiner breaks up.
 */
function text(label: unknown): string {
  return String(label)
    .replace(/[\r\n]+/g, ' ')
    .replace(/\$(?=\$)|:(?=fa-)|[\ufb02\u00b6]/g, '$&\u2060')
    .replace(new RegExp(NOT_ALPHANUMERIC, 'gu'), (character) => `#${character.codePointAt(0)};`);
}

/**
 * Draws what `graph()` returns as a Mermaid flowchart. Arrows run from consumer to dependency, and are dotted and
 * labelled unless they are direct. Any key stays text.
 * @example
 * writeFileSync('graph.mmd', toMermaid(container.graph()));
 */
export function toMermaid(graph: Graph): string {
  const refusal = (): Error => wrongType('The graph', 'what container.graph() returns', graph);
  const isList = (list: unknown): boolean => Array.isArray(list) && list.every(isObject);
  if (!isList(graph?.nodes) || !isList(graph.edges)) throw refusal();
  const numbers = new Map(graph.nodes.map(({ id }, i) => [id, i]));
  const nodes = graph.nodes.map(({ name, kind, lifetime }, i) => {
    if (!Object.hasOwn(SHAPES, kind)) throw refusal();
    const [open, close] = SHAPES[kind];
    // Mermaid 11 reads a label as Markdown unless it opens with a tag on a line of its own.
    const guard = new RegExp(PLAIN, 'u').test(name) ? '' : '<br>#10;';
    return `n${i}${open}"${guard}${text(name)}<br>${text(kind === 'service' ? lifetime : kind)}"${close}`;
  });
  const edges = graph.edges.map(({ from, to, kind }) => {
    if (!numbers.has(from) || !numbers.has(to)) throw refusal();
    return `n${numbers.get(from)} ${kind === 'direct' ? '-->' : `-.->|${text(kind)}|`} n${numbers.get(to)}`;
  });
  return `${['flowchart LR', ...nodes, ...edges].join('\n  ')}\n`;
}

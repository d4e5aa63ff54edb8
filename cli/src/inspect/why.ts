import { groupBy, pathBack, reach } from '../collections';
import { colors, printable } from '../terminal';
import { plural, quote } from '../text';
import { findNode } from './keys';
import { Links } from './links';
import { load } from './load';
import type { GraphEdge } from './snapshot';

interface Dependent {
  key: string;
  direct: boolean;
  /** How it needs the next key of `path`. */
  kind: GraphEdge['kind'];
  /** The shortest way from it to the key that was asked about. */
  path: string[];
}

/** Each dependent appears once, under the next key of its path. */
function formatTree(root: string, dependents: readonly Dependent[]): string[] {
  const children = groupBy(dependents, ({ path }) => [path[1]]);
  const branches = (key: string, indent: string): string[] =>
    (children.get(key) ?? []).flatMap(({ key, kind }, i, siblings) => {
      const isLast = i === siblings.length - 1;
      const how = kind === 'direct' ? '' : colors.dim(` (${kind})`);
      const line = `${colors.dim(`${indent}${isLast ? '└─' : '├─'}`)} ${printable(key)}${how}`;
      return [line, ...branches(key, `${indent}${isLast ? '   ' : '│  '}`)];
    });
  return [colors.bold(printable(root)), ...branches(root, '')];
}

export async function why(file: string, key: string, options: { project?: string; json?: boolean }): Promise<void> {
  const { graph } = await load(file, options.project);
  const { id } = findNode(graph, key);
  const links = new Links(graph);
  const cameFrom = reach([id], links.dependents);
  const dependents = [...cameFrom.keys()].slice(1).map((key): Dependent => {
    const path = pathBack(cameFrom, key);
    return { key, direct: path.length === 2, kind: links.from(key).find(({ to }) => to === path[1])!.kind, path };
  });
  const opaque = graph.nodes.filter((node) => node.opaque && !cameFrom.has(node.id)).map((node) => node.id);
  if (options.json) return console.log(JSON.stringify({ key: id, dependents, opaque }, null, 2));

  const direct = dependents.filter((each) => each.direct).length;
  const summary = `${quote(id)} is needed by ${plural(dependents.length, 'service')}, ${direct} of them directly.`;
  const lines = dependents.length > 0 ? [...formatTree(id, dependents), '', summary] : [`Nothing needs ${quote(id)}.`];
  if (opaque.length > 0) lines.push(`These are opaque, and may need it too: ${printable(opaque.join(', '))}.`);
  console.log(lines.join('\n'));
}

import { CommandError } from '../errors';
import { didYouMean } from '../terminal';
import { quote } from '../text';
import type { Graph, GraphNode } from './snapshot';

/** The node that a key on the command line means. Where several share a name, their ids tell them apart. */
export function findNode({ nodes }: Graph, key: string): GraphNode {
  const node = nodes.find(({ id }) => id === key);
  if (node) return node;
  const ids = nodes.map(({ id }) => id);
  // A class answers to its name in lower camel case too.
  const near = ids.find((id) => id.toLowerCase() === key.toLowerCase());
  const hint = near ? ` Did you mean ${quote(near)}?` : didYouMean(key, ids);
  throw new CommandError(`Nothing registers ${quote(key)}.${hint}`);
}

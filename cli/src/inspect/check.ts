import { reach } from '../collections';
import { colors, printable } from '../terminal';
import { plural } from '../text';
import { findNode } from './keys';
import { Links } from './links';
import { load } from './load';
import type { Graph, Problem } from './snapshot';

interface Usage {
  /** What the roots don't lead to. */
  unused: string[];
  /** The services in use that may need more than they declare. */
  opaque: string[];
}

function usage(graph: Graph, roots: readonly string[]): Usage {
  const used = reach(
    roots.map((key) => findNode(graph, key).id),
    new Links(graph).dependencies,
  );
  return {
    unused: graph.nodes.filter(({ id }) => !used.has(id)).map(({ id }) => id),
    opaque: graph.nodes.filter(({ id, opaque }) => opaque && used.has(id)).map(({ id }) => id),
  };
}

function formatUsage({ unused, opaque }: Usage, roots: readonly string[]): string[] {
  if (unused.length === 0) return [`Every service is reached from ${roots.join(', ')}.`];
  const caveat = `These are opaque, and may use some of them: ${printable(opaque.join(', '))}.`;
  return [
    colors.bold(`Not reached from ${roots.join(', ')} (${unused.length})`),
    ...unused.map((id) => `  ${printable(id)}`),
    ...(opaque.length > 0 ? [caveat] : []),
  ];
}

function formatProblem({ severity, code, message }: Problem): string {
  return `${(severity === 'error' ? colors.red : colors.yellow)(severity)} ${colors.bold(code)}\n  ${printable(message)}\n`;
}

export async function check(
  file: string,
  options: { project?: string; roots?: string[]; json?: boolean },
): Promise<void> {
  const { graph, problems } = await load(file, options.project);
  const used = options.roots && usage(graph, options.roots);
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) process.exitCode = 1;
  if (options.json) return console.log(JSON.stringify({ services: graph.nodes.length, problems, ...used }, null, 2));

  const services = plural(graph.nodes.length, 'service');
  const summary =
    problems.length === 0
      ? colors.green(`No problems in ${services}.`)
      : `${plural(errors, 'error')} and ${plural(problems.length - errors, 'warning')} in ${services}.`;
  console.log([...problems.map(formatProblem), ...(used ? formatUsage(used, options.roots!) : []), summary].join('\n'));
}

import { groupBy, reach } from '../collections';
import { Links } from './links';
import type { Graph, Step } from './snapshot';

/** The share of the whole start that makes a step slow. Below it, a pause for garbage collection would count. */
const SLOW_SHARE = 0.02;

function lastToEnd(steps: readonly Step[]): Step | undefined {
  return steps.reduce<Step | undefined>((last, step) => (last && last.ended > step.ended ? last : step), undefined);
}

/**
 * The chain of steps that decided when the start ended, as indexes, earliest first. It ends with the first failure, or
 * else with the step that ended last. Before each step comes the last to end of those that it waited for: its own build,
 * its dependencies, or any slow step, since hooks wait for every build and a synchronous build blocks all others.
 */
export function criticalPath(steps: readonly Step[], graph: Graph): number[] {
  const slow = Math.max(1, SLOW_SHARE * (lastToEnd(steps)?.ended ?? 0));
  const links = new Links(graph);
  const idsByName = groupBy(graph.nodes, ({ name }) => [name]);
  const idsOf = ({ key }: Step): string[] => idsByName.get(key)?.map(({ id }) => id) ?? [];
  const before = (step: Step): Step | undefined => {
    const needed = reach(idsOf(step), links.dependencies);
    const isCause = (other: Step): boolean =>
      other.ended - other.began >= slow || idsOf(other).some((id) => needed.has(id));
    return lastToEnd(
      steps.slice(0, steps.indexOf(step)).filter((other) => other.ended <= step.began && isCause(other)),
    );
  };

  const [firstFailure] = steps.filter(({ status }) => status === 'failed').sort((a, b) => a.ended - b.ended);
  const last = firstFailure ?? lastToEnd(steps.filter(({ status }) => status === 'timed out')) ?? lastToEnd(steps);
  const path: number[] = [];
  for (let step: Step | undefined = last; step; step = before(step)) path.unshift(steps.indexOf(step));
  return path;
}

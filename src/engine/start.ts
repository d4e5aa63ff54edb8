import { ContainerError } from '../errors.js';
import { components } from '../graph/components.js';
import { eagerTargets, isOpaque, type Survey, survey, targets } from '../graph/survey.js';
import { buildOrder, wiringErrors } from '../graph/validate.js';
import { type Key, nameOf } from '../keys.js';
import type { Node } from '../link/node.js';
import { changesAt, retire } from '../link/stale.js';
import { bullets, fault, messageOf, quote } from '../wording.js';
import { obtain } from './build.js';
import { enter, type Frame, type Startup } from './frame.js';
import { after, all, attempt, Pending, settled } from './pending.js';
import { releaseDropped } from './release.js';
import { DRAINING, homeOf, occupy, type Scope } from './scope.js';
import { sync, usable } from './sync.js';

/**
 * Three waves, each in build order: what is fully known; what may call the container; what is opaque. A node is in the
 * last wave of anything that it needs, so a provider that reads what it didn't declare finds the rest settled.
 */
function wavesOf(graph: Survey, order: readonly Node[][]): Node[][] {
  const waves: Node[][] = [[], [], []];
  const waveOf = new Map<Node, number>();
  for (const [node] of order) {
    let wave = isOpaque(node) ? 2 : node.recipe.kind === 'container' ? 1 : 0;
    if (waveOf.size) for (const need of eagerTargets(graph, node)) wave = Math.max(wave, waveOf.get(need) ?? 0);
    if (wave) waveOf.set(node, wave);
    waves[wave].push(node);
  }
  return waves;
}

/** Starts each node as soon as what it needs has settled. That includes what a constructor may get lazily. */
function launch(graph: Survey, wave: readonly Node[], begin: (node: Node) => unknown): Pending[] {
  const place = new Map(wave.map((node, i) => [node, i]));
  const needs = (node: Node): Node[] =>
    targets(graph.get(node), (edge, to) => edge.kind !== 'ambient' && place.has(to));
  const unsettled = new Map<Node, Pending>();
  for (const group of components(wave, needs)) {
    group.sort((a, b) => Number(place.get(a)) - Number(place.get(b)));
    const before = unsettled.size ? group.flatMap(needs).map((need) => unsettled.get(need)) : [];
    const result = after(all(before), () => all(group.map(begin)));
    if (result instanceof Pending) for (const node of group) unsettled.set(node, result);
  }
  return [...unsettled.values()];
}

async function rollBack(scope: Scope, { builds }: Startup, error: unknown): Promise<unknown[]> {
  // The loop also meets builds that those in flight begin.
  for (const frame of builds) await settled(frame.pending);
  const built = builds.filter((frame) => frame.node?.lifetime === 'singleton' && frame.scope.family === scope.family);
  const seeds = built.map((frame) => frame.node as Node);
  let top = scope;
  for (const home of new Set(built.map((frame) => frame.scope))) {
    retire(home.table, changesAt(home.table, []), seeds);
    if (home.depth < top.depth) top = home;
  }
  return releaseDropped(top, { failed: true, error });
}

function startFailed(path: readonly Key[], errors: readonly unknown[]): ContainerError {
  const remedy = `What had started is released. Mend the cause, then call start() again:${bullets(errors.map(messageOf))}`;
  const { message } = fault('START_FAILED', path, `${quote(path[path.length - 1])} failed to start`, remedy);
  return new ContainerError('START_FAILED', message, { path: path.map(nameOf), errors, cause: errors[0] });
}

async function run(scope: Scope, entry: Frame): Promise<void> {
  const graph = survey(usable(scope, DRAINING).table);
  const order = buildOrder(graph);
  const errors = wiringErrors(graph, order);
  if (errors.length) {
    const message = `The wiring has errors, so nothing was started:${bullets(errors.map(messageOf))}`;
    throw new ContainerError('INVALID_GRAPH', message, { errors });
  }
  const startup: Startup = (entry.startup = { builds: [], failures: new Map() });
  const failures = new Map<unknown, Key[]>();
  const begin = (node: Node): unknown => {
    sync(scope);
    if (node.lifetime !== 'singleton' || node.built || failures.size || scope.closed || scope.state) return undefined;
    // A change made while others were starting may have removed it.
    if (node.retired && !homeOf(node, scope).table.find(node.key)) return undefined;
    const note = (error: unknown): unknown =>
      failures.has(error) || failures.set(error, startup.failures.get(error) ?? [node.key]);
    return attempt(
      () => obtain(node, entry),
      () => undefined,
      note,
    );
  };
  const [known, calling, opaque] = wavesOf(graph, order);
  occupy(scope, 1);
  try {
    for (const wave of [known, calling]) if (wave.length) await Promise.all(launch(graph, wave, begin).map(settled));
    for (const node of opaque) await settled(begin(node));
    for (const [cause, path] of failures) {
      throw startFailed(path, [...failures.keys(), ...(await rollBack(scope, startup, cause))]);
    }
  } finally {
    occupy(scope, -1);
  }
  usable(scope, scope.closed ? 0 : DRAINING);
}

const starting = new WeakMap<Scope, Promise<void>>();

/** A call made during another shares its failure, and otherwise starts whatever has been registered since. */
export async function start(scope: Scope): Promise<void> {
  const entry = enter(scope, true);
  const started = starting.get(scope)?.then(() => run(scope, entry)) ?? run(scope, entry);
  starting.set(scope, started);
  try {
    await started;
  } finally {
    if (starting.get(scope) === started) starting.delete(scope);
  }
}

import { ContainerError } from '../base/errors.js';
import { components } from '../graph/components.js';
import { inRegistrationOrder, prerequisites, wavesOf } from '../graph/schedule.js';
import { type Survey, survey } from '../graph/survey.js';
import { wiringErrors } from '../graph/validate.js';
import { type Key, nameOf } from '../keys.js';
import type { Node } from '../link/node.js';
import { retire } from '../link/stale.js';
import { bullets, fault, messageOf, quote } from '../wording.js';
import { obtain } from './build.js';
import { enter, type Frame, type Startup } from './frame.js';
import { after, all, settled } from './pending.js';
import { releaseDropped } from './release.js';
import { DRAINING, homeOf, occupy, type Scope } from './scope.js';
import { sync, usable } from './sync.js';

const ignore = (): void => {};

type Begin = (ready: unknown, at: number) => unknown;

/** Begins each node of a wave as soon as those that it waits for have settled. */
function launch(wave: number[], groups: number[][], needs: Survey['eager'], begin: Begin): unknown {
  const place = needs.map(() => -1);
  wave.forEach((at, i) => (place[at] = i));
  const results = needs.map((): unknown => undefined);
  const resultOf = (at: number): unknown => results[at];
  for (const group of groups) {
    const first = group[0];
    if (group.length === 1) {
      if (place[first] >= 0) results[first] = after(all(needs[first].map(resultOf)), begin, undefined, first);
      continue;
    }
    // The nodes of a lazy cycle begin together, in build order.
    const members = group.filter((at) => place[at] >= 0).sort((a, b) => place[a] - place[b]);
    const beginAll = (ready: unknown): unknown => all(members.map((at) => begin(ready, at)));
    const result = after(all(members.flatMap((at) => needs[at]).map(resultOf)), beginAll);
    for (const at of members) results[at] = result;
  }
  return all(results);
}

async function rollBack(scope: Scope, { builds }: Startup, error: unknown): Promise<unknown[]> {
  // The loop also meets builds that those in flight begin.
  for (const frame of builds) await settled(frame.pending);
  const built = builds.filter((frame) => frame.node?.lifetime === 'singleton' && frame.scope.family === scope.family);
  const seeds = built.flatMap((frame) => (frame.failed ? [] : (frame.node as Node)));
  let top = scope;
  for (const home of new Set(built.map((frame) => frame.scope))) {
    retire(home.table, seeds);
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
  const order = components(graph.eager);
  const errors = wiringErrors(graph, order);
  if (errors.length) {
    const message = `The wiring has errors, so nothing was started:${bullets(errors.map(messageOf))}`;
    throw new ContainerError('INVALID_GRAPH', message, { errors });
  }
  const startup: Startup = (entry.startup = { builds: [], failures: new Map() });
  const failures = new Map<unknown, Key[]>();
  const note = (error: unknown, { key }: Node): unknown =>
    failures.has(error) || failures.set(error, startup.failures.get(error) ?? [key]);
  const begin: Begin = (_, at) => {
    const node = graph.nodes[at];
    sync(scope);
    if (node.lifetime !== 'singleton' || node.built || failures.size || scope.closed || scope.state) return undefined;
    // A change made while others were starting may have removed it.
    if (node.retired && !homeOf(node, scope).table.find(node.key)) return undefined;
    try {
      return after(obtain(node, entry), ignore, note, node);
    } catch (error) {
      return note(error, node);
    }
  };
  const needs = prerequisites(graph);
  const groups = needs === graph.eager ? order : components(needs);
  const [known, calling, opaque] = wavesOf(graph, order);
  occupy(scope, 1);
  try {
    for (const wave of [known, calling]) if (wave.length) await settled(launch(wave, groups, needs, begin));
    if (opaque.length) for (const at of inRegistrationOrder(graph, opaque)) await settled(begin(undefined, at));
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
export async function start(scope: Scope, _options: unknown): Promise<void> {
  const entry = enter(scope, true);
  const started = starting.get(scope)?.then(() => run(scope, entry)) ?? run(scope, entry);
  starting.set(scope, started);
  try {
    await started;
  } finally {
    if (starting.get(scope) === started) starting.delete(scope);
  }
}

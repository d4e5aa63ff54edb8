import { ContainerError } from '../base/errors.js';
import { type Key, nameOf } from '../base/keys.js';
import { bullets, containerError, messageOf, quote } from '../base/messages.js';
import { failedWith } from '../base/outcome.js';
import { after, all, isPending, whenSettled } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { invalidate } from '../bindings/invalidate.js';
import { disposeDropped } from '../disposal/dropped.js';
import { components } from '../graph/components.js';
import { buildGraph, type DependencyGraph } from '../graph/dependency-graph.js';
import { inRegistrationOrder, prerequisites, wavesOf } from '../graph/schedule.js';
import { wiringErrors } from '../graph/validate.js';
import { resolveBinding } from '../resolution/interpreter.js';
import type { ReadFrame, StartupLog } from '../scope/frame.js';
import { beginRead } from '../scope/reads.js';
import { assertUsable, refresh } from '../scope/refresh.js';
import { DRAINING, type Scope } from '../scope/scope.js';
import { ancestorAt } from '../scope/tree.js';
import { beginWork, endWork } from '../scope/work.js';

const settled = (result: unknown): unknown => isPending(result) && whenSettled(result);
const ignore = (): void => {};

type Begin = (ready: unknown, at: number) => unknown;

/** Begins each binding of a wave as soon as those that it waits for have settled. */
function launch(wave: number[], groups: number[][], needs: DependencyGraph['eager'], begin: Begin): unknown {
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
    // The bindings of a lazy cycle begin together, in build order.
    const members = group.filter((at) => place[at] >= 0).sort((a, b) => place[a] - place[b]);
    const beginAll = (ready: unknown): unknown => all(members.map((at) => begin(ready, at)));
    const result = after(all(members.flatMap((at) => needs[at]).map(resultOf)), beginAll);
    for (const at of members) results[at] = result;
  }
  return all(results);
}

async function rollBack(scope: Scope, { builds, cleanups }: StartupLog, error: unknown): Promise<unknown[]> {
  // The loop also meets builds that those in flight begin.
  for (const frame of builds) await settled(frame.pending);
  await Promise.all(cleanups);
  const built = builds.filter((frame) => frame.binding.lifetime === 'singleton' && frame.scope.root === scope.root);
  const seeds = built.flatMap((frame) => (frame.failure ? [] : frame.binding));
  let top = scope;
  for (const home of new Set(built.map((frame) => frame.scope))) {
    invalidate(home.table, seeds);
    if (home.depth < top.depth) top = home;
  }
  return disposeDropped(top, failedWith(error));
}

function startFailed(path: readonly Key[], errors: readonly unknown[]): ContainerError {
  const remedy = `What had started is released. Mend the cause, then call start() again:${bullets(errors.map(messageOf))}`;
  const { message } = containerError('START_FAILED', path, `${quote(path[path.length - 1])} failed to start`, remedy);
  return new ContainerError('START_FAILED', message, { path: path.map(nameOf), errors, cause: errors[0] });
}

async function run(scope: Scope, entry: ReadFrame): Promise<void> {
  const graph = buildGraph(assertUsable(scope, DRAINING).table);
  const order = components(graph.eager);
  const errors = wiringErrors(graph, order);
  if (errors.length) {
    const message = `The wiring has errors, so nothing was started:${bullets(errors.map(messageOf))}`;
    throw new ContainerError('INVALID_GRAPH', message, { errors });
  }
  const startup: StartupLog = (entry.startup = { builds: [], failures: new Map(), cleanups: [] });
  const failures = new Map<unknown, Key[]>();
  const note = (error: unknown, { key }: Binding): unknown =>
    failures.has(error) || failures.set(error, startup.failures.get(error) ?? [key]);
  const begin: Begin = (_, at) => {
    const binding = graph.bindings[at];
    refresh(scope);
    if (binding.lifetime !== 'singleton' || binding.isCached || failures.size || scope.closed || scope.state)
      return undefined;
    // A change made while others were starting may have removed it.
    if (binding.isInvalid && !ancestorAt(scope, binding.table.level).table.find(binding.key)) return undefined;
    try {
      return after(resolveBinding(binding, entry), ignore, note, binding);
    } catch (error) {
      return note(error, binding);
    }
  };
  const needs = prerequisites(graph);
  const groups = needs === graph.eager ? order : components(needs);
  const [known, calling, opaque] = wavesOf(graph, order);
  beginWork(scope);
  try {
    for (const wave of [known, calling]) if (wave.length) await settled(launch(wave, groups, needs, begin));
    if (opaque.length) for (const at of inRegistrationOrder(graph, opaque)) await settled(begin(undefined, at));
    for (const [cause, path] of failures) {
      throw startFailed(path, [...failures.keys(), ...(await rollBack(scope, startup, cause))]);
    }
  } finally {
    endWork(scope);
  }
  assertUsable(scope, scope.closed ? 0 : DRAINING);
}

const starting = /* @__PURE__ */ new WeakMap<Scope, Promise<void>>();

/** A call made during another shares its failure, and otherwise starts whatever has been registered since. */
export async function start(scope: Scope, _options: unknown): Promise<void> {
  const entry = beginRead(scope, true);
  const started = starting.get(scope)?.then(() => run(scope, entry)) ?? run(scope, entry);
  starting.set(scope, started);
  try {
    await started;
  } finally {
    if (starting.get(scope) === started) starting.delete(scope);
  }
}

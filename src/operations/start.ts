// `start`: checks the wiring, builds the singletons, runs their `start` hooks, and rolls back if any of that fails.
import { checkCount, checkKey } from '../base/arguments.js';
import { isSet, watchDeadline, type Deadline } from '../base/deadline.js';
import { ContainerError } from '../base/errors.js';
import type { Key } from '../base/keys.js';
import { bullets, messageOf } from '../base/messages.js';
import { checkOptions } from '../base/options.js';
import { withDependencies, type Binding } from '../bindings/binding.js';
import { ambiguousKey, hintFor, missingKey } from '../bindings/errors.js';
import type { BindingTable } from '../bindings/table.js';
import { components } from '../graph/components.js';
import { buildGraph, graphOfKeys, type DependencyGraph } from '../graph/dependency-graph.js';
import { wiringErrors } from '../graph/validate.js';
import { buildSingletons } from '../lifecycle/build-singletons.js';
import { giveUp, rollBack, stillRunning } from '../lifecycle/rollback.js';
import { runStartHooks } from '../lifecycle/start-hooks.js';
import { startFailed, Startup } from '../lifecycle/startup.js';
import { disposedError } from '../scope/errors.js';
import type { ReadFrame } from '../scope/frame.js';
import { beginRead } from '../scope/reads.js';
import { assertUsable } from '../scope/refresh.js';
import { DRAINING, extrasOf, type Scope } from '../scope/scope.js';
import { beginWork, endWork } from '../scope/work.js';

interface Options extends Deadline {
  readonly only?: readonly unknown[];
}

function graphToStart(table: BindingTable, only: readonly Key[] | undefined): DependencyGraph {
  for (const key of only ?? []) {
    const binding = table.bindingFor(key);
    if (!binding) throw missingKey([key], hintFor(table, key));
    if (binding.registration.kind === 'ambiguous') throw ambiguousKey([key]);
  }
  return only ? graphOfKeys(table, only) : buildGraph(table);
}

/** With `only`, what the keys lead to, by their declared edges or by what they have read. */
function wantedBy(table: BindingTable, only: readonly Key[] | undefined): (binding: Binding) => boolean {
  if (!only) return () => true;
  const registered = only.filter((key) => table.bindingFor(key));
  const wanted = withDependencies(table, graphOfKeys(table, registered).bindings);
  return (binding) => wanted.has(binding);
}

/** Rolls a failed start back, and gives its error. */
async function failureOf(startup: Startup): Promise<ContainerError> {
  if (startup.stoppedWaiting && !startup.isCutOff) giveUp(startup, startup.stoppedWaiting);
  const rollbackErrors: unknown[] = [];
  if (!startup.isCutOff) await startup.waitFor(rollBack(startup, startup.allErrors()[0][0], rollbackErrors));
  const failures = startup.allErrors();
  return failures.length ? startFailed(failures, rollbackErrors) : disposedError(startup.scope, []);
}

async function run(
  startup: Startup,
  read: ReadFrame,
  only: readonly Key[] | undefined,
  stopWatching: () => void,
): Promise<void> {
  const { scope } = startup;
  const graph = graphToStart(assertUsable(scope, DRAINING).table, only);
  const order = components(graph.eager);
  const errors = wiringErrors(scope.table, graph, order, !!scope.root.context);
  if (errors.length) {
    const message = `The wiring has errors, so nothing was started:${bullets(errors.map(messageOf))}`;
    throw new ContainerError('INVALID_GRAPH', message, { errors });
  }
  const startups = (scope.root.startups ??= new Set()).add(startup);
  beginWork(scope);
  try {
    await startup.waitFor(buildSingletons(startup, read, graph, order));
    const hooks = startup.canContinue() && runStartHooks(startup, wantedBy(scope.table, only));
    if (hooks) await startup.waitFor(hooks);
    stopWatching();
    startup.endBuildsAndHooks();
    if (startup.hasFailed || startup.isCutOff) throw await failureOf(startup);
    if (!startup.canContinue()) throw disposedError(scope, []);
  } finally {
    // A parent's build that it began may run on for other scopes, and the deadline is not theirs.
    startup.hookTimeLimit = Infinity;
    startups.delete(startup);
    endWork(scope);
  }
}

/** Waits for an earlier call, whose failure this one shares. Its own deadline ends only its own waiting. */
async function waitForEarlier(startup: Startup, earlier: Promise<void>): Promise<void> {
  await startup.waitFor(earlier);
  const when = startup.stoppedWaiting;
  if (when === undefined) return;
  const others = [...(startup.scope.root.startups ?? [])].filter(({ scope }) => scope === startup.scope);
  startup.noteTimeouts(
    others.flatMap((other) => [...stillRunning(other as Startup, when).values()]),
    when,
  );
  throw startFailed(startup.allErrors(), []);
}

/** A call made during another shares its failure, and otherwise starts whatever has been registered since. */
export async function start(scope: Scope, args: readonly unknown[]): Promise<void> {
  checkCount(args, 0, 1, 'start(options?)');
  const options: Options = checkOptions(args[0], ['timeout', 'signal', 'only']);
  const only = options.only && Array.from(options.only, checkKey);
  const startup = new Startup(scope, isSet(options));
  const read = beginRead(scope, true);
  read.startup = startup;
  const stopWatching = watchDeadline(options, (isTimeout) =>
    startup.stopWaiting(isTimeout ? `after ${options.timeout} ms` : 'when the signal aborted'),
  );
  const extras = extrasOf(scope);
  const earlier = extras.starting;
  const begin = (): Promise<void> => run(startup, read, only, stopWatching);
  const started = earlier ? waitForEarlier(startup, earlier).then(begin) : begin();
  // A call that gave up waiting must not let the next overtake the one that it waited for.
  const queue = (extras.starting = earlier ? earlier.then(() => started) : started);
  const leaveQueue = (): void => void (extras.starting === queue && (extras.starting = undefined));
  queue.then(leaveQueue, leaveQueue);
  try {
    await started;
  } finally {
    stopWatching();
  }
}

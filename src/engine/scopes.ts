// Making containers: roots, scopes and forks.
import { type Callable, checkCount, checkFunction, checkOptions, wrong } from '../checks.js';
import { type Outcome, SUCCEEDED } from '../disposal.js';
import type { ContainerError } from '../base/errors.js';
import { isPlainObject, type Key } from '../keys.js';
import { registrationOf, registrations } from '../link/lookup.js';
import { clock, Table } from '../link/table.js';
import { didYouMean } from '../nearest.js';
import { Registry } from '../registry/registry.js';
import { invalid, quote } from '../wording.js';
import { cutOff, disposeFailed } from './faults.js';
import { noteOpened, running } from './frame.js';
import { hold, Holding } from './holdings.js';
import { type Context, DRAINING, Family, occupy, ownsTable, RELEASING, Scope } from './scope.js';
import { cutOf, DONE, shutDown } from './shutdown.js';
import { sync, usable } from './sync.js';

/** Where a container keeps its scope. Registered, so that each build of the package can import from the other. */
export const SCOPE = Symbol.for('mortise-di.scope');

export function scopeOf(container: object): Scope {
  return (container as { [SCOPE]: Scope })[SCOPE];
}

function attach(handle: object, parent: Scope | undefined, family: Family, table: Table): Scope {
  return ((handle as { [SCOPE]: Scope })[SCOPE] = new Scope(handle, parent, family, table));
}

/** Of the same subclass, without running its constructor. */
function handleLike({ handle }: Scope): object {
  return Object.create(Object.getPrototypeOf(handle));
}

export function openRoot(handle: object, options: unknown): void {
  const { context } = checkOptions(options, ['context']) as { context?: Context };
  if (context !== undefined && (typeof context?.run !== 'function' || typeof context.getStore !== 'function')) {
    throw wrong('The context option', 'new AsyncLocalStorage()', context);
  }
  attach(handle, undefined, new Family(context), new Table(new Registry(), undefined, 0));
}

function declaredKey(table: Table, name: string | symbol): Key {
  const node = table.find(name);
  if (node?.recipe.kind === 'scopeValue') return node.key;
  // An overridden key still takes its value, which `restore` brings back.
  const registered = registrationOf(table, name);
  if (registered?.recipe.kind === 'scopeValue') return registered.key;
  const declared = [...registrations(table).values()].flatMap(({ key, kind }) => (kind === 'scopeValue' ? [key] : []));
  const remedy = `${didYouMean(name, declared)}Declare it with declareScoped(), or register it on the scope.`;
  throw invalid(`${quote(name)} is not a declared scope value`, remedy, name);
}

function give(scope: Scope, name: string | symbol, value: unknown): void {
  scope.values = { key: declaredKey(scope.table, name), value, next: scope.values };
}

export function openScope(parent: Scope, values: unknown): Scope {
  usable(parent, DRAINING);
  const scope = attach(handleLike(parent), parent, parent.family, parent.table);
  scope.syncedAt = clock.now;
  if (running.frame) noteOpened(running.frame, scope);
  if (values === undefined) return scope;
  if (!isPlainObject(values)) throw wrong('The values argument', 'a plain object of declared scope values', values);
  for (const name in values) if (Object.prototype.hasOwnProperty.call(values, name)) give(scope, name, values[name]);
  for (const name of Object.getOwnPropertySymbols(values)) give(scope, name, values[name]);
  return scope;
}

async function runAndDispose(scope: Scope, parent: Scope, fn: Callable): Promise<unknown> {
  let result: unknown;
  let outcome: Outcome = SUCCEEDED;
  occupy(parent, 1);
  scope.running = true;
  try {
    result = await fn(scope.handle);
  } catch (error) {
    outcome = { failed: true, error };
  }
  scope.running = false;
  sync(parent);
  // An ancestor waits for this call, so it gets that far only when its signal has aborted.
  const cut = parent.state >= RELEASING ? cutOf(parent) : undefined;
  try {
    const closed = shutDown(scope, cut ?? outcome);
    if (closed !== DONE) await closed;
  } catch (error) {
    const failure = disposeFailed((error as ContainerError).errors, outcome);
    throw cut ? cutOff(failure) : failure;
  } finally {
    occupy(parent, -1);
  }
  if (cut) throw outcome.failed ? cutOff(outcome.error) : cut.error;
  if (outcome.failed) throw outcome.error;
  return result;
}

export function withScope(parent: Scope, args: readonly unknown[]): Promise<unknown> {
  try {
    checkCount(args, 0, 2, 'withScope(values?, fn)');
    const fn = checkFunction(args[args.length - 1], 'The last argument');
    const scope = openScope(parent, args.length > 1 ? args[0] : undefined);
    const { context } = parent.family;
    return context ? context.run(scope, () => runAndDispose(scope, parent, fn)) : runAndDispose(scope, parent, fn);
  } catch (error) {
    return Promise.reject(error);
  }
}

export function run(scope: Scope, given: unknown): unknown {
  const fn = checkFunction(given, 'What is run');
  const { context } = usable(scope).family;
  if (!context) throw invalid('run() needs a context', 'Use new Container({ context: new AsyncLocalStorage() }).');
  return context.run(scope.parent && scope, () => fn(scope.handle));
}

/** A scope's fork sits under forks of its ancestors, so that it shares no singleton; they are disposed after it. */
export function fork(source: Scope): Scope {
  const { table, depth } = usable(source);
  const parent = source.parent && fork(source.parent);
  const copy = parent && !ownsTable(source) ? parent.table : new Table(table.registry.fork(), parent?.table, depth);
  const scope = attach(handleLike(source), parent, parent?.family ?? new Family(source.family.context), copy);
  scope.values = source.values;
  if (parent) {
    const disposeParent = (_: unknown, outcome: Outcome): Promise<void> => {
      // The parent would otherwise wait for this scope, which is waiting for it.
      parent.child = undefined;
      return shutDown(parent, outcome);
    };
    hold(scope, new Holding(undefined, undefined, disposeParent, undefined));
  }
  return scope;
}

// Making containers: roots, scopes and forks.
import { withAncestors } from '../base/ancestors.js';
import { checkFunction, wrongType } from '../base/arguments.js';
import { isPlainObject, type Key } from '../base/keys.js';
import { invalidArgument, quote } from '../base/messages.js';
import { didYouMean } from '../base/nearest.js';
import { checkOptions } from '../base/options.js';
import type { Context } from '../base/public-types.js';
import { registrationOf, registrationsOf } from '../bindings/lookup.js';
import { BindingTable } from '../bindings/table.js';
import { Registry } from '../registry/registry.js';
import { bareConstructorOf } from '../scope/bare-container.js';
import { capturingBuild } from '../scope/frame.js';
import { assertUsable } from '../scope/refresh.js';
import { currentFrame, isAnythingRunning } from '../scope/running.js';
import { DRAINING, extrasOf, ownsTable, Root, Scope, SCOPE } from '../scope/scope.js';
import { addValue, copyValues } from '../scope/values.js';

function createScopeFor(container: object, parent: Scope | undefined, root: Root, table: BindingTable): Scope {
  // That a parent has extras tells its disposal that it may have children to inform.
  if (parent) extrasOf(parent);
  return ((container as { [SCOPE]: Scope })[SCOPE] = new Scope(container, parent, root, table));
}

/** A container of the same subclass, made without running its constructor. */
function containerLike({ container, root }: Scope): object {
  return new (root.bareContainer ??= bareConstructorOf(container))();
}

interface RootOptions {
  readonly context?: Context;
  readonly compile?: { readonly '~compiler'?: unknown };
}

export function openRoot(container: object, options: unknown): void {
  const { context, compile } = checkOptions(options, ['context', 'compile']) as RootOptions;
  const root = new Root(context, compile?.['~compiler']);
  createScopeFor(container, undefined, root, new BindingTable(new Registry(true), undefined, 0, root));
}

function declaredKey(table: BindingTable, name: string | symbol): Key {
  const binding = table.bindingFor(name);
  if (binding?.registration.kind === 'scopeValue') return binding.key;
  // An overridden key still takes its value, which `restore` brings back.
  const registered = registrationOf(table, name);
  if (registered?.registration.kind === 'scopeValue') return registered.key;
  const declared = [...registrationsOf(table).values()].filter(({ kind }) => kind === 'scopeValue');
  const hint = didYouMean(
    name,
    declared.map(({ key }) => key),
  );
  const remedy = `${hint}Declare it with declareScoped(), or register it on the scope.`;
  throw invalidArgument(`${quote(name)} is not a declared scope value`, remedy, name);
}

export function openScope(parent: Scope, values: unknown): Scope {
  const { root, table } = assertUsable(parent, DRAINING);
  const scope = createScopeFor(containerLike(parent), parent, root, table);
  const opener = isAnythingRunning() && currentFrame();
  if (opener) extrasOf(scope).openedBy = capturingBuild(opener);
  if (values === undefined) return scope;
  if (!isPlainObject(values)) throw wrongType('The values argument', 'a plain object of declared scope values', values);
  for (const name in values) {
    if (Object.prototype.hasOwnProperty.call(values, name)) addValue(scope, declaredKey(table, name), values[name]);
  }
  for (const name of Object.getOwnPropertySymbols(values)) addValue(scope, declaredKey(table, name), values[name]);
  return scope;
}

export function run(scope: Scope, given: unknown): unknown {
  const fn = checkFunction(given, 'What is run');
  const { context } = assertUsable(scope).root;
  if (!context) {
    throw invalidArgument('run() needs a context', 'Use new Container({ context: new AsyncLocalStorage() }).');
  }
  return context.run(scope.parent && scope, () => fn());
}

/** A scope's fork sits under forks of its ancestors, so that it shares no singleton. Disposing it disposes those too. */
export function fork(from: Scope): Scope {
  const root = new Root(from.root.context, from.root.compiler);
  let copy: Scope | undefined;
  for (const source of withAncestors(assertUsable(from))) {
    const parent = copy;
    const table =
      parent && !ownsTable(source)
        ? parent.table
        : new BindingTable(source.table.registry.copy(), parent?.table, source.depth, root);
    copy = createScopeFor(containerLike(source), parent, root, table);
    copyValues(source, copy);
    if (parent) extrasOf(copy).ownsParent = true;
  }
  return copy as Scope;
}

// What `strict()` refuses: programs that are legal, but almost always wrong.
import type { ContainerError } from '../base/errors.js';
import { containerError, quote } from '../base/messages.js';
import { didYouMean } from '../base/nearest.js';
import { knownNames, registrationOf, tablesDownTo } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { parameterInfoOf } from '../providers/parameter-info.js';
import type { DependencyGraph } from './dependency-graph.js';

export function isStrict(table: BindingTable): boolean {
  return tablesDownTo(table).some(({ registry }) => registry.isStrict);
}

/** Without `strict()`, these are warnings. */
export function unusedOverrides(table: BindingTable): ContainerError[] {
  return tablesDownTo(table)
    .reverse()
    .flatMap((layer) => [...(layer.registry.overrides?.keys() ?? [])].filter((key) => !registrationOf(layer, key)))
    .map((key) => {
      const remedy = `${didYouMean(key, knownNames(table))}Correct the key, or restore it.`;
      return containerError('UNUSED_OVERRIDE', [key], `${quote(key)} is overridden, but nothing registers it`, remedy);
    });
}

export function ambientWithoutContext({ bindings, edges }: DependencyGraph): ContainerError[] {
  const remedy = "Use new Container({ context: new AsyncLocalStorage() }): import() doesn't carry one.";
  return bindings.flatMap(({ key: consumer }, i) =>
    [...new Set(edges[i].filter(({ kind }) => kind === 'ambient').map(({ key }) => key))].map((key) => {
      const what = `${quote(consumer)} needs ambient ${quote(key)}, but the container has no context`;
      return containerError('SCOPE_REQUIRED', [consumer, key], what, remedy);
    }),
  );
}

export function replacedDefaults({ bindings }: DependencyGraph): ContainerError[] {
  return bindings.flatMap(({ key, registration: { kind, provider, options } }) => {
    if (kind !== 'service' || provider?.takes !== 'whole' || options.checkNames === false) return [];
    const { firstDefault, parameters, lenient } = parameterInfoOf(provider.info);
    if (firstDefault !== 'other' || lenient) return [];
    const what = `Parameter ${quote(parameters?.[0].name ?? '')} of ${quote(key)} has a default, but gets the whole deps object`;
    const remedy = 'Give it an inject list: [] if it needs nothing, or set checkNames: false.';
    return containerError('PARAMETER_MISMATCH', [key], what, remedy);
  });
}

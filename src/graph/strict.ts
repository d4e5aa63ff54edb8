// What `strict()` refuses: programs that are legal, but almost always wrong.
import { withAncestors } from '../base/ancestors.js';
import type { ContainerError } from '../base/errors.js';
import { containerError, quote } from '../base/messages.js';
import { didYouMean } from '../base/nearest.js';
import { knownNames, registrationOf } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { parameterInfoOf } from '../providers/parameter-info.js';
import type { DependencyGraph } from './dependency-graph.js';
import { mismatch } from './parameters.js';

export function isStrict(table: BindingTable): boolean {
  return withAncestors(table).some(({ registry }) => registry.isStrict);
}

/** Without `strict()`, these are warnings. */
export function unusedOverrides(table: BindingTable): ContainerError[] {
  return withAncestors(table)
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
  return bindings.flatMap((binding) => {
    const { kind, provider, options } = binding.registration;
    if (kind !== 'service' || provider?.takes !== 'whole' || options.checkNames === false) return [];
    const { firstDefault, parameters, lenient } = parameterInfoOf(provider.info);
    if (firstDefault !== 'other' || lenient) return [];
    const what = 'has a default, but gets the whole deps object';
    return mismatch(binding, parameters?.[0].name ?? '', what, 'Give it an inject list: [] if it needs nothing');
  });
}

// Holds parameter names against the wiring, which catches what types can't: two strings in the wrong order.
import { type Dependency, keyOf } from '../base/dependency.js';
import type { ContainerError } from '../base/errors.js';
import { nameOf, registeredKey } from '../base/keys.js';
import { knownNames } from '../bindings/lookup.js';
import type { Binding } from '../bindings/binding.js';
import type { BindingTable } from '../bindings/table.js';
import { parameterInfoOf } from '../providers/parameter-info.js';
import { clip, containerError, quote } from '../base/messages.js';

function isNamed(need: Dependency | undefined, name: string): boolean {
  const asked = need && keyOf(need);
  const key = asked && registeredKey(asked);
  const own = key && (typeof key === 'symbol' ? key.description : nameOf(key));
  return own === name || own?.toLowerCase() === name.toLowerCase();
}

function mismatch({ key }: Binding, parameter: string, what: string, remedy: string): ContainerError {
  const subject = `Parameter ${quote(parameter)} of ${quote(key)}`;
  return containerError('PARAMETER_MISMATCH', [key], `${subject} ${what}`, `${remedy}, or set checkNames: false.`);
}

export function parameterMismatches(bindings: readonly Binding[], errors: ContainerError[]): void {
  /** Each table's names, by their lower-case spelling. */
  let folded: Map<BindingTable, Map<string, string>> | undefined;
  const keyNamed = (table: BindingTable, name: string): string | undefined => {
    if (!folded?.has(table)) {
      const names = ['container', ...knownNames(table).map(String)];
      (folded ??= new Map()).set(table, new Map(names.map((each) => [each.toLowerCase(), each])));
    }
    return folded.get(table)?.get(name.toLowerCase());
  };
  for (const binding of bindings) {
    const { kind, provider, options } = binding.registration;
    if (kind !== 'service' || !provider || options.checkNames === false) continue;
    const { needs, names, takes, moduleKeys } = provider;
    const info = parameterInfoOf(provider.info);
    if (info.lenient) continue;
    info.parameters?.forEach(({ name, rest }, i, parameters) => {
      // A minifier leaves names of one or two characters.
      if (!name || name.length < 3 || rest) return;
      if (takes !== 'list') {
        const meant =
          parameters.length === 1 &&
          (keyNamed(binding.table, name) ?? moduleKeys?.ownKeys.map(nameOf).find((each) => isNamed(each, name)));
        const remedy =
          meant &&
          (info.isInherited
            ? `A base class declares it: give the inject list ['${clip(meant)}'], or [] if it needs nothing`
            : `Write ({ ${clip(meant)} }) or the inject list ['${clip(meant)}']`);
        if (remedy)
          errors.push(mismatch(binding, name, 'is named after a key, but gets the whole deps object', remedy));
      } else if (!isNamed(needs[i], name) && !isNamed(names[i], name)) {
        const at = needs.findIndex((need) => isNamed(need, name));
        const what = `is number ${i + 1}, but the entry of that name is number ${at + 1}`;
        if (at >= 0) errors.push(mismatch(binding, name, what, 'Reorder the inject list'));
      }
    });
  }
}

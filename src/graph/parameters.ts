// Holds parameter names against the wiring, which catches what types can't: two strings in the wrong order.
import { type Dependency, keyOf } from '../dependency.js';
import type { ContainerError } from '../base/errors.js';
import { nameOf } from '../keys.js';
import { knownNames } from '../link/lookup.js';
import type { Node } from '../link/node.js';
import type { Table } from '../link/table.js';
import { clip, fault, quote } from '../wording.js';

function isNamed(need: Dependency | undefined, name: string): boolean {
  const key = need && keyOf(need);
  const own = key && (typeof key === 'symbol' ? key.description : nameOf(key));
  return own === name || own?.toLowerCase() === name.toLowerCase();
}

function mismatch({ key }: Node, parameter: string, what: string, remedy: string): ContainerError {
  const subject = `Parameter ${quote(parameter)} of ${quote(key)}`;
  return fault('PARAMETER_MISMATCH', [key], `${subject} ${what}`, `${remedy}, or set checkNames: false.`);
}

export function parameterMismatches(nodes: readonly Node[], errors: ContainerError[]): void {
  /** Each table's names, by their lower-case spelling. */
  let folded: Map<Table, Map<string, string>> | undefined;
  const keyNamed = (table: Table, name: string): string | undefined => {
    if (!folded?.has(table)) {
      const names = ['container', ...knownNames(table).map(String)];
      (folded ??= new Map()).set(table, new Map(names.map((each) => [each.toLowerCase(), each])));
    }
    return folded.get(table)?.get(name.toLowerCase());
  };
  for (const node of nodes) {
    const { kind, provider, options } = node.recipe;
    if (kind !== 'service' || !provider || provider.reading.lenient || options.checkNames === false) continue;
    const { needs, names, takes, reading } = provider;
    reading.parameters?.forEach(({ name, rest }, i, parameters) => {
      // A minifier leaves names of one or two characters.
      if (!name || name.length < 3 || rest) return;
      if (takes !== 'list') {
        const meant = parameters.length === 1 && keyNamed(node.table, name);
        const remedy = meant && `Write ({ ${clip(meant)} }) or the inject list ['${clip(meant)}']`;
        if (remedy) errors.push(mismatch(node, name, 'is named after a key, but gets the whole deps object', remedy));
      } else if (!isNamed(needs[i], name) && !isNamed(names[i], name)) {
        const at = needs.findIndex((need) => isNamed(need, name));
        const what = `is number ${i + 1}, but the entry of that name is number ${at + 1}`;
        if (at >= 0) errors.push(mismatch(node, name, what, 'Reorder the inject list'));
      }
    });
  }
}

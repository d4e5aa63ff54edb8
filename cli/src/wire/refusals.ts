// Words a refused parameter, with the line that mends it.
import ts from 'typescript';
import { quote } from '../text';
import type { Refusal } from './match';
import type { Finding, Provider, Slot } from './model';
import { registerByHand } from './parameters';
import { isUnresolved } from './symbols';

const IF_SCOPED = '(or use declareScoped, if each scope brings its own)';

/** A parameter as its author would write it: `db: Db`. */
export function showSlot(checker: ts.TypeChecker, { name, type, optional, at }: Slot): string {
  const written = ts.isParameter(at) && isUnresolved(checker, type) ? at.type?.getText() : undefined;
  const shown = written ?? checker.typeToString(optional && type.isUnion() ? type.getNonNullableType() : type);
  return `${name ?? '[…]'}${optional ? '?' : ''}: ${shown}`;
}

export function listKeys(keys: readonly string[]): string {
  const more = keys.length > 6 ? ` and ${keys.length - 5} more` : '';
  return (more ? keys.slice(0, 5) : keys).map(quote).join(', ') + more;
}

export function explain(checker: ts.TypeChecker, provider: Provider, slot: Slot, refusal: Refusal): Finding {
  const { at, name } = slot;
  const needs = `${quote(provider.key)} needs (${showSlot(checker, slot)})`;
  const type = checker.typeToString(slot.type.isUnion() ? slot.type.getNonNullableType() : slot.type);
  const add = (message: string, line: string, remedy = `Add to the base ${IF_SCOPED}:`): Finding => ({
    at,
    message,
    remedy,
    line,
  });

  switch (refusal.reason) {
    case 'unresolved':
      return {
        at,
        message: `${needs}, but the compiler can't find that type.`,
        remedy: 'Mend the import, install the package, or name the right tsconfig.json with --project.',
      };
    case 'own':
      return registerByHand(provider, at, `${needs}, and that key gives ${quote(provider.key)} itself.`);
    case 'unregistered':
      return add(
        `${needs} as ${quote(refusal.key)}, which nothing registers.`,
        `.registerSingleton(${quote(refusal.key)}, (): ${type} => …)`,
      );
    case 'misfit': {
      const foundType = refusal.found ? checker.typeToString(refusal.found) : 'an alias of nothing';
      const found = `is ${foundType === type ? 'of another type with that name' : foundType}`;
      const finding = registerByHand(provider, at, `${needs}, but ${quote(refusal.key)} ${found}.`);
      return { ...finding, remedy: 'Correct the type or the name, or register the consumer in the base:' };
    }
    case 'several': {
      const message = `${needs}, which several services are: ${listKeys(refusal.keys)}.`;
      if (!refusal.aliasKey) return registerByHand(provider, at, message);
      const line = `.registerAlias(${quote(refusal.aliasKey)}, ${quote(refusal.keys[0])})`;
      return add(message, line, "Exclude those that you don't use, or choose one in the base:");
    }
    case 'none': {
      if (name === undefined || slot.requested)
        return registerByHand(provider, at, `${needs}, which nothing provides.`);
      if (refusal.byNameOnly) {
        const message = `${needs}. That type matches only by name, and no key is named ${quote(name)}.`;
        return add(message, `.registerValue(${quote(name)}, …)`);
      }
      const message = `${needs}, but no service is, extends or implements that type.`;
      const { lookalike, freeKey: key = name } = refusal;
      if (lookalike) {
        const line = `.registerAlias(${quote(name)}, ${quote(lookalike)})`;
        return add(message, line, `${quote(lookalike)} has its shape. If that is the one, add to the base:`);
      }
      return add(
        message,
        `.registerSingleton(${quote(key)}, (): ${type} => …)`,
        `Scan the file that has it, or add to the base ${IF_SCOPED}:`,
      );
    }
  }
}

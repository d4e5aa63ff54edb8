// A provider may read a few names from a deps type that it shares with others. The compiler would ask for all of that
// type, so the output narrows the parameter with a `Pick`.
import ts from 'typescript';
import { quote } from '../text';
import { list, type Piece } from './layout';
import type { Argument, Parameter, Registration } from './model';

/** The global types that a cast uses. An import of the same name would hide them. */
export const CAST_TYPES = ['Pick', 'NonNullable', 'Parameters', 'ConstructorParameters', 'ReturnType', 'InstanceType'];

function lacksRequiredNames({ type }: Parameter, entry: Argument): entry is Map<string, string> {
  if (!(entry instanceof Map)) return false;
  const properties = type.getNonNullableType().getProperties();
  return properties.some(({ name, flags }) => !(flags & ts.SymbolFlags.Optional) && !entry.has(name));
}

/** The provider `local` with its deps narrowed to the names that it is given, or undefined if it needs no cast. */
export function castOf({ provider, parameters, inject = [] }: Registration, local: string): Piece | undefined {
  if (!inject.some((entry, i) => lacksRequiredNames(parameters[i], entry))) return undefined;
  const narrowed = inject.map((entry, i) => {
    const { name = i === 0 ? 'deps' : `deps${i + 1}`, optional } = parameters[i];
    const type = `${provider.isClass ? 'ConstructorParameters' : 'Parameters'}<typeof ${local}>[${i}]`;
    if (!lacksRequiredNames(parameters[i], entry)) return `${name}: ${type}`;
    const names = [...entry.keys()].map(quote).join(' | ') || 'never';
    return `${name}: Pick<${optional ? `NonNullable<${type}>` : type}, ${names}>`;
  });
  // The compiler refuses a direct cast that drops static members.
  const cast = `${local} as ${provider.hasStaticMembers ? 'unknown as ' : ''}`;
  if (!provider.isClass) return list(`${cast}(`, narrowed, `) => ReturnType<typeof ${local}>`);
  const instance = ts.isClassDeclaration(provider.at) ? local : `InstanceType<typeof ${local}>`;
  return list(`${cast}new (`, narrowed, `) => ${instance}`);
}

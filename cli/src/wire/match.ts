// Chooses the key for a parameter. A wrong match is the worst outcome, so whatever is in doubt is refused.
import ts from 'typescript';
import { groupBy } from '../collections';
import {
  declarationOf,
  identifiesService,
  isGeneric,
  isSameType,
  namingSymbol,
  type Supertype,
  supertypesOf,
} from './identity';
import { isContainerType, type Library } from './library';
import type { Service, Slot } from './model';
import { lowerCamel } from './names';
import { isUnresolved } from './symbols';

export type Refusal =
  | { reason: 'unresolved' }
  /** `lookalike` is the key named after the type, if it fits by shape alone. `freeKey` is that name, if it is unused. */
  | { reason: 'none'; byNameOnly: boolean; lookalike: string | undefined; freeKey: string | undefined }
  | { reason: 'several'; keys: string[]; aliasKey: string | undefined }
  | { reason: 'misfit'; key: string; found: ts.Type | undefined }
  | { reason: 'unregistered'; key: string }
  | { reason: 'own' };

export class Matcher {
  private readonly checker: ts.TypeChecker;
  private readonly byKey: ReadonlyMap<string, Service>;
  /** For each declared type, the services that are, extend or implement some instantiation of it. */
  private readonly byDeclaration: ReadonlyMap<object, (Supertype & { service: Service })[]>;

  constructor(
    private readonly program: ts.Program,
    private readonly library: Library,
    services: readonly Service[],
  ) {
    this.checker = program.getTypeChecker();
    this.byKey = new Map(services.map((service) => [service.key, service]));
    const supertypes = services.flatMap((service) =>
      service.type ? supertypesOf(this.checker, service.type).map((each) => ({ ...each, service })) : [],
    );
    this.byDeclaration = groupBy(supertypes, ({ type }) => [declarationOf(type)]);
  }

  /** The key for a parameter of the service `consumer`, or why there is none. */
  match(slot: Slot, consumer: string): string | Refusal {
    const { name, type, requested } = slot;
    if (typeof requested === 'string') return this.matchRequestedKey(requested, type, consumer);
    if (isUnresolved(this.checker, type)) return { reason: 'unresolved' };

    const named = name !== undefined && !requested && this.isOther(name, consumer) ? name : undefined;
    if (named !== undefined && this.fits(named, type)) return named;

    const declared = type.isUnion() ? type.getNonNullableType() : type;
    const wanted = requested ? this.checker.getDeclaredTypeOfSymbol(requested) : declared;
    if (isContainerType(wanted, this.library) && !this.byKey.has('container')) return 'container';
    const byNameOnly = !identifiesService(this.program, wanted);
    const candidates = byNameOnly ? [] : this.candidatesFor(wanted, type, consumer);
    if (candidates.length === 1) return candidates[0];

    const symbol = byNameOnly ? undefined : namingSymbol(wanted);
    const typeKey = symbol && lowerCamel(symbol.name);
    // A key that is named after the type mends every parameter of that type, but instantiations would share the name.
    const freeKey = typeKey && !this.has(typeKey) && !isGeneric(this.checker, wanted) ? typeKey : undefined;
    if (candidates.length > 1) {
      const isCandidate = (key: string): boolean => candidates.some((each) => this.target(each) === this.target(key));
      if (typeKey && isCandidate(typeKey) && this.fits(typeKey, type)) return typeKey;
      return { reason: 'several', keys: candidates, aliasKey: [freeKey, name].find((key) => key && !this.has(key)) };
    }
    if (named !== undefined) return { reason: 'misfit', key: named, found: this.typeOf(named) };
    if (name !== undefined && !requested && this.has(name) && !slot.optional) return { reason: 'own' };
    const lookalike = typeKey && this.isOther(typeKey, consumer) && this.fits(typeKey, type) ? typeKey : undefined;
    return { reason: 'none', byNameOnly, lookalike, freeKey };
  }

  /** The other services that are of a parameter's type, if a name decided against them that may be an accident. */
  passedOver({ name, type, requested, hasSymbol }: Slot, key: string, consumer: string): string[] {
    const { type: chosen, isScanned } = this.byKey.get(key) ?? {};
    const wanted = type.isUnion() ? type.getNonNullableType() : type;
    const isInDoubt = hasSymbol || (isScanned && name === key && chosen !== wanted);
    if (!isInDoubt || requested || !identifiesService(this.program, wanted)) return [];
    return this.candidatesFor(wanted, type, consumer).filter((other) => this.target(other) !== this.target(key));
  }

  private has(key: string): boolean {
    return this.byKey.has(key);
  }

  private matchRequestedKey(key: string, type: ts.Type, consumer: string): string | Refusal {
    if (!this.has(key)) return key === 'container' ? key : { reason: 'unregistered', key };
    if (!this.isOther(key, consumer)) return { reason: 'own' };
    return this.fits(key, type) ? key : { reason: 'misfit', key, found: this.typeOf(key) };
  }

  /** One key for each service: an alias is the same service as its target. */
  private candidatesFor(wanted: ts.Type, parameterType: ts.Type, consumer: string): string[] {
    const services = (this.byDeclaration.get(declarationOf(wanted)) ?? [])
      .filter((supertype) => isSameType(this.checker, supertype, wanted))
      .map(({ service }) => service)
      .filter(({ key }) => this.isOther(key, consumer) && this.fits(key, parameterType));
    return [...groupBy(services, ({ key }) => [this.target(key)]).values()].map(
      (same) => (same.find(({ aliasOf }) => aliasOf === undefined) ?? same[0]).key,
    );
  }

  /** The key itself, then each key that it is an alias of. */
  private aliasChain(key: string): string[] {
    const chain = new Set([key]);
    for (const each of chain) chain.add(this.byKey.get(each)?.aliasOf ?? each);
    return [...chain];
  }

  private target(key: string): string {
    return this.aliasChain(key).at(-1)!;
  }

  private isOther(key: string, consumer: string): boolean {
    return this.has(key) && this.target(key) !== consumer;
  }

  private typeOf(key: string): ts.Type | undefined {
    return this.aliasChain(key)
      .map((each) => this.byKey.get(each)?.type)
      .find(Boolean);
  }

  /** As in Mortise's own check, nothing is held against an `unknown`. */
  private fits(key: string, wanted: ts.Type): boolean {
    const type = this.typeOf(key);
    return Boolean(type && (type.flags & ts.TypeFlags.Unknown || this.checker.isTypeAssignableTo(type, wanted)));
  }
}

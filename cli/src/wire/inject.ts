// Works out a provider's inject list and hooks.
import ts from 'typescript';
import { quote } from '../text';
import type { Matcher, Refusal } from './match';
import type { Argument, Finding, Parameter, Provider, Slot } from './model';
import { registerByHand } from './parameters';
import { explain, listKeys, showSlot } from './refusals';
import { hasModifier, membersOfUnion, needsNoArguments } from './symbols';

export interface Findings {
  errors: Finding[];
  leftEmpty: Finding[];
  /** Matches that a name decided. The name may be an accident, so they are printed. */
  chosenByName: Finding[];
}

type Outcome = readonly [Slot, string | Refusal];

const hasNoCandidate = ([, result]: Outcome): boolean => typeof result !== 'string' && result.reason === 'none';

/** One entry for each parameter. What is refused or worth a look is added to `findings`. */
export function injectList(
  checker: ts.TypeChecker,
  matcher: Matcher,
  provider: Provider,
  parameters: readonly Parameter[],
  { errors, leftEmpty, chosenByName }: Findings,
): Argument[] {
  const attempt = (slot: Slot): Outcome => [slot, matcher.match(slot, provider.key)];
  const leaveEmpty = (slot: Slot): undefined => {
    leftEmpty.push({ at: slot.at, message: `${quote(provider.key)} gets nothing for (${showSlot(checker, slot)}).` });
  };
  const settle = (outcome: Outcome): string | undefined => {
    const [slot, result] = outcome;
    if (typeof result === 'string') {
      const others = matcher.passedOver(slot, result, provider.key);
      const gets = `${quote(provider.key)} gets ${quote(result)}`;
      if (others.length > 0) chosenByName.push({ at: slot.at, message: `${gets}, not ${listKeys(others)}.` });
      return result;
    }
    if (slot.optional && hasNoCandidate(outcome)) return leaveEmpty(slot);
    errors.push(explain(checker, provider, slot, result));
    return undefined;
  };
  return parameters.map((parameter) => {
    if (!parameter.properties) return settle(attempt(parameter));
    const outcomes = parameter.properties.map(attempt);
    if (parameter.optional && outcomes.length > 0 && outcomes.every(hasNoCandidate)) return leaveEmpty(parameter);
    const keys = new Map<string, string>();
    for (const outcome of outcomes) {
      const key = settle(outcome);
      if (key !== undefined) keys.set(outcome[0].name!, key);
    }
    return keys;
  });
}

export function keysIn(list: readonly Argument[]): string[] {
  return list.flatMap((entry) => (entry instanceof Map ? [...entry.values()] : (entry ?? [])));
}

/** Whether a parameter is named after another entry of the list, which `validate()` takes for a swapped pair. */
export function namesCross(parameters: readonly Parameter[], list: readonly Argument[]): boolean {
  const keys = list.map((entry) => (typeof entry === 'string' ? entry.toLowerCase() : undefined));
  return parameters.some(({ name }, i) => name && keys[i] !== name.toLowerCase() && keys.includes(name.toLowerCase()));
}

/** The call of a hook, such as `.close()`, if the service has that method. */
export function hookCall(
  checker: ts.TypeChecker,
  provider: Provider,
  option: 'init' | 'dispose',
  method: string | undefined,
  errors: Finding[],
): string | undefined {
  if (method === undefined) return undefined;
  // A function may give `undefined` for a service that is switched off.
  const service = provider.type.isUnion() ? provider.type.getNonNullableType() : provider.type;
  const member = service.getProperty(method);
  if (!member) {
    if (membersOfUnion(service).some((each) => each.getProperty(method))) {
      const message = `--${option} can't call ${method}() of ${quote(provider.key)}: only some of its types have it.`;
      errors.push(registerByHand(provider, provider.at, message, `{ inject: […], ${option}: … }`));
    }
    return undefined;
  }
  const type = checker.getTypeOfSymbol(member);
  const signatures = type.getNonNullableType().getCallSignatures();
  if (signatures.length === 0) return undefined;
  const isHidden = hasModifier(member.valueDeclaration, ts.ModifierFlags.NonPublicAccessibilityModifier);
  if (isHidden || !signatures.some((signature) => needsNoArguments(checker, signature))) {
    const message = `--${option} can't call ${method}() of ${quote(provider.key)}: it ${isHidden ? "isn't public" : 'takes arguments'}.`;
    errors.push(
      registerByHand(provider, member.valueDeclaration ?? provider.at, message, `{ inject: […], ${option}: … }`),
    );
  }
  const mayLackMethod = member.flags & ts.SymbolFlags.Optional || type !== type.getNonNullableType();
  return `${service === provider.type ? '.' : '?.'}${method}${mayLackMethod ? '?.' : ''}()`;
}

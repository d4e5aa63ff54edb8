// What a function takes. This needs its source to be read, so it is worked out only when something asks.
import type { Callable } from '../base/arguments.js';
import { type FunctionInfo, infoOf } from './function-info.js';
import type { Parameter, Signature } from './signature.js';
import { signatureOf } from './signature-of.js';

/** A class that only forwards its arguments is read as its base. */
export interface ParameterInfo {
  readonly parameters: readonly Parameter[] | undefined;
  /** How many arguments it can't do without. */
  readonly required: number;
  readonly usesArguments: boolean;
  /** Its arguments go to a function-style base, which probes them for options. */
  readonly lenient: boolean;
  /** Its parameters are those of a base class, which the user may not have written. */
  readonly isInherited: boolean;
  readonly firstDefault: Signature['firstDefault'];
}

/** A constructor that destructures its deps and also passes them to `super` needs what either of the two reads. */
function parametersOf(
  fn: Callable,
  { form, parameters, passesArguments }: Signature,
): readonly Parameter[] | undefined {
  if (form === 'hidden') return undefined;
  const own = parameters?.[0]?.pattern;
  const base: Callable = Object.getPrototypeOf(fn);
  if (!own || !passesArguments || base?.prototype === undefined) return parameters;
  const inherited = parameterInfoOf(infoOf(base));
  if (inherited.parameters?.length === 0 && !inherited.usesArguments) return parameters;
  const pattern = inherited.parameters?.[0]?.pattern;
  const names = new Map<string, boolean>();
  for (const { name, optional } of [...own.names, ...(pattern?.names ?? [])]) {
    names.set(name, optional && names.get(name) !== false);
  }
  const merged = {
    names: [...names].map(([name, optional]) => ({ name, optional })),
    rest: own.rest,
    partial: own.partial || !pattern || pattern.partial || pattern.rest,
  };
  return [{ name: undefined, rest: false, pattern: merged }, ...parameters.slice(1)];
}

function inspect(fn: Callable): ParameterInfo {
  let taker = fn;
  let signature = signatureOf(fn);
  let guessed = false;
  for (;;) {
    const base: Callable = Object.getPrototypeOf(taker);
    // An empty subclass compiled to ES5 declares no parameters and applies `arguments` to its base.
    const compiled = signature.form === 'function' && signature.usesArguments && !signature.parameters?.length;
    if (!(signature.forwards || compiled) || base?.prototype === undefined) break;
    guessed ||= compiled;
    signature = signatureOf((taker = base));
  }
  const takesNothing = signature.forwards || signature.form === 'native';
  const lenient = taker !== fn && signature.form === 'function';
  return {
    parameters: takesNothing ? [] : parametersOf(taker, signature),
    required: takesNothing || lenient ? 0 : taker.length,
    // A compiled subclass whose own parameter has a default looks the same as an empty one.
    usesArguments: guessed ? signature.form !== 'native' : !takesNothing && signature.usesArguments,
    lenient,
    isInherited: taker !== fn,
    firstDefault: takesNothing ? undefined : signature.firstDefault,
  };
}

export function parameterInfoOf(info: FunctionInfo): ParameterInfo {
  return (info.parameterInfo ??= inspect(info.fn)) as ParameterInfo;
}

import type { Parameter, Pattern, Signature } from './signature.js';
import { giveUp, Tokens } from './tokens.js';

type Draft = { -readonly [K in keyof Signature]: Signature[K] };

const NATIVE = /^\s*function\b([^(]*)\([\w\s,]*\)\s*\{\s*\[\s*native\s+code\s*\]\s*\}\s*$/;
/** `fn.arguments` works too, outside strict mode. */
const REACHES_ARGUMENTS = / (?:\.?arguments|eval) /;

/** In a trace: `=`, then only literals and operators, as in `60 * 1000` or a minifier's `!0`, up to the item's end. */
const PRIMITIVE_DEFAULT = /^= (?:(?:\.?\d\S*|true|false|Infinity|NaN|["`()+*%!~<>&|^-]|\/(?= [\d(])) )+(?:, )?$/;
const PASSES_ARGUMENTS = / super \( (?:\.\.\. arguments \)|arguments \[ 0 \] [,)]) /;

/**
 * Reads what `Function.prototype.toString` gives, in linear time and without recursion.
 * Where the text leaves any doubt, `parameters` is `undefined`.
 */
export function readSource(source: string): Signature {
  const draft: Draft = { form: 'callable', async: false, parameters: undefined, forwards: false, usesArguments: true };
  const native = NATIVE.exec(source);
  try {
    if (native) draft.form = native[1].trim() ? 'native' : 'hidden';
    else draft.parameters = read(source, draft);
  } catch {
    // The draft holds only what was settled before the reader gave up.
  }
  return draft;
}

function read(source: string, draft: Draft): Parameter[] {
  const tokens = new Tokens(source);
  const first = tokens.next();
  const isClass = first === 'class' && tokens.next() !== '(';
  let arrow = first === '(';
  // `async (…)` is an arrow, or else a method of that name.
  const undecided = first === 'async' && tokens.next() === '(';

  if (isClass) {
    draft.form = 'class';
    // An escape could spell the word.
    if (!/constructor|\\/.test(source) || !findConstructor(tokens)) {
      draft.forwards = true;
      draft.usesArguments = false;
      return [];
    }
  } else {
    if (first === 'function') draft.form = 'function';
    draft.async = first === 'async' && tokens.text !== '=>';
    for (; tokens.text !== '('; tokens.next()) {
      if (tokens.text === '[') tokens.skipBrackets();
      else if (tokens.text === '*') {
        draft.form = 'callable';
        draft.async = false;
      } else if (tokens.text === '=>') {
        draft.usesArguments = false;
        return [{ name: decode(tokens.previous), rest: false, pattern: undefined }];
      }
    }
  }

  // Should the parameters prove unreadable, this is the only sign there is.
  if (undecided) draft.async = arrow = source.includes('=>');
  draft.usesArguments = !arrow;
  tokens.trace = ' ';
  const parameters = readParameters(tokens, draft);
  arrow = tokens.next() === '=>';
  if (undecided) draft.async = arrow;

  // Most bodies need no reading: only one that may forward, or may mention its arguments.
  const mayForward = isClass && parameters.every(({ name }, index) => name && !index) && source.includes('super');
  draft.usesArguments = !arrow && /arguments|eval|\\u/.test(source);
  if (mayForward || draft.usesArguments) {
    tokens.skipBrackets();
    const trace = decode(tokens.trace);
    draft.usesArguments = REACHES_ARGUMENTS.test(trace);
    if (isClass && PASSES_ARGUMENTS.test(trace)) draft.passesArguments = true;
    draft.forwards = mayForward && forwards(trace, parameters[0]);
  }
  return parameters;
}

/** Moves from the token after `class` to the `(` of the constructor, if there is one. */
function findConstructor(tokens: Tokens): boolean {
  // What follows `extends` may have braces of its own: a class, a function or an object.
  for (let bodies = 1; ; tokens.next()) {
    if (tokens.depth) continue;
    if (tokens.text === 'class' || tokens.text === 'function') bodies++;
    if (tokens.text === '{' && !/^(?:extends|new)$/.test(tokens.previous) && !--bodies) break;
  }

  for (;;) {
    const afterOperand = tokens.endsOperand;
    const text = tokens.next();
    const { depth, previous } = tokens;
    if (!depth) return false;
    if (depth > 1) continue;
    // A member follows a brace or a semicolon, or else a field that ends with its line.
    const separated = previous === '{' || previous === '}' || previous === ';';
    if ((separated || tokens.startsLine) && keyOf(text) === 'constructor') {
      if (!separated && (!afterOperand || /^(?:static|async|get|set|function)$/.test(previous))) giveUp();
      return tokens.next() === '(' || giveUp();
    }
  }
}

/** Moves from `(` to `)`. */
function readParameters(tokens: Tokens, draft: Draft): Parameter[] {
  const parameters: Parameter[] = [];
  const depth = tokens.depth + 1;
  while (tokens.text !== ')' && tokens.next() !== ')') {
    const rest = tokens.text === '...';
    const text = rest ? tokens.next() : tokens.text;
    const pattern = text === '{' ? readPattern(tokens) : undefined;
    parameters.push({ name: pattern || text === '[' ? undefined : decode(text), rest, pattern });
    const from = tokens.trace.length;
    const hasDefault = skipItem(tokens, depth);
    if (hasDefault && parameters.length === 1 && parameters[0].name) {
      draft.firstDefault = PRIMITIVE_DEFAULT.test(tokens.trace.slice(from)) ? 'primitive' : 'other';
    }
  }
  return parameters;
}

/** Moves from `{` to `}`. */
function readPattern(tokens: Tokens): Pattern {
  const names = new Map<string, { name: string; optional: boolean }>();
  const depth = tokens.depth + 1;
  let rest = false;
  let partial = false;
  while (tokens.text !== '}' && tokens.next() !== '}') {
    const { text } = tokens;
    const hasDefault = skipItem(tokens, depth);
    if (text === '...') rest = true;
    else {
      const name = keyOf(text);
      if (name === undefined) partial = true;
      else names.set(name, { name, optional: hasDefault && names.get(name)?.optional !== false });
    }
  }
  return { names: [...names.values()], rest, partial };
}

/** Moves to the comma or bracket that ends an item of a list, and tells whether the item has a default. */
function skipItem(tokens: Tokens, depth: number): boolean {
  let hasDefault = false;
  for (tokens.next(); tokens.depth >= depth; tokens.next()) {
    if (tokens.depth > depth) continue;
    if (tokens.text === ',') break;
    if (tokens.text === '=') hasDefault = true;
  }
  return hasDefault;
}

/** The property that a token names, unless it is computed or a number in a rare notation. */
function keyOf(text: string): string | undefined {
  if (text === '[') return undefined;
  if (/^\.?\d/.test(text)) return /^0\d/.test(text) || isNaN(+text) ? undefined : String(+text);
  return decode(/^['"]/.test(text) ? text.slice(1, -1) : text);
}

/** Compilers that emit ASCII write other letters as escapes. */
function decode(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\(?:u\{\w+\}|u\w{4}|x\w\w)?/g, (escape) =>
    String.fromCodePoint(escape === '\\' ? giveUp() : parseInt(escape.replace(/[\\ux{}]/g, ''), 16)),
  );
}

/** Whether a constructor with at most one parameter hands its arguments to `super` and does nothing else with them. */
function forwards(trace: string, parameter: Parameter | undefined): boolean {
  const count = (part: string | RegExp): number => trace.split(part).length - 1;
  const name = parameter?.name ?? 'arguments';
  // Past a second brace, the call could be that of an inner class.
  const [head, opening] = trace.split('{', 2);
  return (
    !head.includes('=') &&
    opening.includes(` super ( ${parameter?.rest === false ? '' : '... '}${name} ) `) &&
    count(' super ( ') === 1 &&
    (parameter ? count(` ${name} `) === 2 && !count(REACHES_ARGUMENTS) : count(REACHES_ARGUMENTS) === 1)
  );
}

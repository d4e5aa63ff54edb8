import * as acorn from 'acorn';
import * as walk from 'acorn-walk';
import { isDeepStrictEqual } from 'node:util';
import { readSource } from '../../../src/providers/read-source.js';

/** A function, method or class: the text that `toString` would give, and its signature according to acorn. */
export interface Sample {
  source: string;
  expected: any;
}

export function parse(program: string, sourceType: 'script' | 'module' = 'script') {
  return acorn.parse(program, {
    ecmaVersion: 'latest',
    sourceType,
    allowReturnOutsideFunction: sourceType === 'script',
    checkPrivateFields: false,
  });
}

/** Every function and class in a program, inner ones first. */
export function samplesOf(program: string, tree: acorn.Node = parse(program)): Sample[] {
  const samples: Sample[] = [];
  const methods = new Set();
  const isMethod = (node) =>
    node.type === 'MethodDefinition' || (node.type === 'Property' && (node.method || node.kind !== 'init'));
  walk.full(tree, (node: any) => void (isMethod(node) && methods.add(node.value)));
  walk.full(tree, (node: any) => {
    const text = () => program.slice(node.start, node.end);
    if (/^Class(Declaration|Expression)$/.test(node.type)) {
      samples.push({ source: text(), expected: ofClass(node) });
    } else if (isMethod(node) && node.kind !== 'constructor') {
      const source = node.static ? text().replace(/^static(?:\s|(?:\/\/|<!--|-->).*|\/\*[^]*?\*\/)*/, '') : text();
      // A method named `function` has the very text of an anonymous function.
      samples.push({
        source,
        expected: {
          ...ofFunction(node.value, /^function\b(?!\$)/.test(source) ? 'function' : 'callable'),
          namedAsync: node.key.name === 'async' && !node.computed && !node.value.async && !node.value.generator,
        },
      });
    } else if (/Function/.test(node.type) && !methods.has(node)) {
      const plain = node.type !== 'ArrowFunctionExpression' && !node.async && !node.generator;
      samples.push({ source: text(), expected: ofFunction(node, plain ? 'function' : 'callable') });
    }
  });
  return samples;
}

/** Holds the reader's answer against acorn's. Anything but `read` and `unread` names the field that is wrong. */
export function judge({ source, expected }: Sample): string {
  const actual = readSource(source);
  if (actual.form !== expected.form) return 'wrong form';
  // The one known limit, pinned in sources.test.ts: a method named `async`, unreadable, with `=>` in its text.
  if (expected.namedAsync && !actual.parameters && source.includes('=>')) return 'unread';
  if (actual.async !== expected.async) return 'wrong async';
  if (expected.arrow ? actual.usesArguments : expected.usesArguments && !actual.usesArguments)
    return 'wrong usesArguments';
  if (!actual.parameters) return actual.forwards ? 'wrong forwards' : 'unread';
  if (!isDeepStrictEqual(actual.parameters, expected.parameters)) return 'wrong parameters';
  if (actual.forwards ? !expected.mayForward : expected.mustForward) return 'wrong forwards';
  return 'read';
}

function ofFunction(node, form) {
  const arrow = node.type === 'ArrowFunctionExpression';
  return {
    form,
    arrow,
    async: node.async && !node.generator,
    parameters: node.params.map(parameterOf),
    usesArguments: !arrow && reachesArguments(node),
  };
}

function ofClass(node) {
  const constructor = node.body.body.find((member) => member.kind === 'constructor')?.value;
  if (!constructor) return { form: 'class', async: false, parameters: [], mayForward: true, mustForward: true };
  return { ...ofFunction(constructor, 'class'), ...forwardingOf(constructor) };
}

function parameterOf(node) {
  const rest = node.type === 'RestElement';
  const target = rest ? node.argument : node.type === 'AssignmentPattern' ? node.left : node;
  return { name: target.name, rest, pattern: target.type === 'ObjectPattern' ? patternOf(target) : undefined };
}

function patternOf({ properties }) {
  const keyed = properties.filter((property) => property.type === 'Property');
  // The reader leaves out legacy octals, separators and bigints.
  const known = keyed.filter(({ computed, key }) => !computed && !/^(0\d|[\d.].*[_n])/.test(key.raw ?? ''));
  const nameOf = ({ key }) => key.name ?? String(key.value);
  return {
    names: [...new Set(known.map(nameOf))].map((name) => ({
      name,
      optional: known.every((property) => nameOf(property) !== name || property.value.type === 'AssignmentPattern'),
    })),
    rest: keyed.length < properties.length,
    partial: known.length < keyed.length,
  };
}

/** The nodes of a function's parameters and body, without or with those of inner functions that have their own `arguments`. */
function nodesOf(fn, inner: boolean) {
  const nodes: any[] = [];
  const pending = [...fn.params, fn.body];
  while (pending.length) {
    const node = pending.pop();
    if (!inner && /^Function/.test(node.type)) continue;
    nodes.push(node);
    for (const [field, value] of Object.entries(node)) {
      if (!inner && (field === 'key' || field === 'property') && !node.computed) continue;
      for (const child of [value].flat() as any[]) if (child?.type) pending.push(child);
    }
  }
  return nodes;
}

const isEval = (node) => node.type === 'CallExpression' && node.callee.name === 'eval';
const isSuperCall = (node) => node.type === 'CallExpression' && node.callee.type === 'Super';

function reachesArguments(fn) {
  return nodesOf(fn, false).some((node) => (node.type === 'Identifier' && node.name === 'arguments') || isEval(node));
}

/**
 * `mayForward`: the only `super` call passes the arguments on, and nothing else reads them.
 * `mustForward`: also, that call comes first and their name is nowhere else in the text.
 */
function forwardingOf(fn) {
  const own = nodesOf(fn, false);
  const calls = own.filter(isSuperCall);
  if (calls.length !== 1 || calls[0].arguments.length !== 1 || fn.params.length > 1) return {};
  const [parameter] = fn.params;
  const [passed] = calls[0].arguments;
  const spread = !parameter || parameter.type === 'RestElement';
  const declared = spread ? parameter?.argument : parameter;
  const name = parameter ? declared.name : 'arguments';
  const argument = spread ? passed.type === 'SpreadElement' && passed.argument : passed;
  if (!name || argument.name !== name) return {};

  const all = nodesOf(fn, true);
  const isOther = (node) => node.type === 'Identifier' && node !== declared && node !== argument;
  const labels = new Set(all.flatMap((node) => (node.computed ? [] : [node.shorthand ? 0 : node.key, node.property])));
  const properties = new Set(all.map((node) => !node.computed && node.property));
  const mayForward =
    !own.some((node) => isEval(node) || (isOther(node) && node.name === 'arguments')) &&
    !(parameter && all.some((node) => isOther(node) && node.name === name && !labels.has(node)));
  const mustForward =
    mayForward &&
    fn.body.body[0].expression === calls[0] &&
    fn.body.body[0].start === calls[0].start &&
    all.filter(isSuperCall).length === 1 &&
    !all.some(
      (node) =>
        isOther(node) && (/^(arguments|eval|super)$/.test(node.name) || (node.name === name && !properties.has(node))),
    );
  return { mayForward, mustForward };
}

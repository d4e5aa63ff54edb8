import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { readSource } from '../../../src/providers/read-source.js';

/** Reads the text that the engine really gives for an expression. */
const read = (expression: string) =>
  readSource(
    Function.prototype.toString.call(
      runInNewContext(`class B {}; var a = B, constructor = function () { return B }; (${expression})`),
    ),
  );
const method = (definition: string) => `Object.values({ ${definition} })[0]`;

/** The parameters in short: `?` marks an optional name and `*` a key that can't be told. */
function outline(expression: string) {
  return read(expression)
    .parameters?.map(({ name, rest, pattern }) => {
      const keys = pattern?.names.map((key) => key.name + (key.optional ? '?' : '')) ?? [];
      if (pattern?.partial) keys.push('*');
      if (pattern?.rest) keys.push('...');
      return (rest ? '...' : '') + (pattern ? `{${keys}}` : (name ?? '[]'));
    })
    .join(' ');
}

describe('form and async', () => {
  it.each([
    ['class{}', 'class', false],
    ['class/**/A{}', 'class', false],
    ['function(){}', 'function', false],
    ['function async() {}', 'function', false],
    ['function /* * */ f() {}', 'function', false],
    ['function* f() {}', 'callable', false],
    ['async function f() {}', 'callable', true],
    ['async function* f() {}', 'callable', false],
    ['async => 1', 'callable', false],
    ['async async => 1', 'callable', true],
    ['async()=>1', 'callable', true],
    ['async (x = {} / 2) => 1', 'callable', true],
    ['classy => 1', 'callable', false],
    ['functional => 1', 'callable', false],
    [method('class() {}'), 'callable', false],
    [method('class /* { */ () {}'), 'callable', false],
    [method('async() { return () => 1 }'), 'callable', false],
    [method('async(x = () => 1) {}'), 'callable', false],
    [method('async async() {}'), 'callable', true],
    [method('async class() {}'), 'callable', true],
    [method('async *function() {}'), 'callable', false],
    [method('async [(2 * 2)]() {}'), 'callable', true],
    [method('"async"() {}'), 'callable', false],
    ['(class { static async#m() {} static m = this.#m }).m', 'callable', true],
    ['Map', 'native', false],
    ['Object.getOwnPropertyDescriptor(Map.prototype, "size").get', 'native', false],
    ['RegExp.prototype[Symbol.match]', 'native', false],
    ['Map.bind(null)', 'hidden', false],
    ['new Proxy(class {}, {})', 'hidden', false],
    ['function f() { /* [native code] */ }', 'function', false],
    ['function f() { return "function f() { [native code] }" }', 'function', false],
  ])('%s is %s, async: %s', (expression, form, async) => {
    expect(read(expression)).toMatchObject({ form, async });
  });

  it.each([
    ['function Map() {\n    [native code]\n}', 'native'],
    ['\nfunction Map() {\n    [native code]\n}\n', 'native'],
    ['function() {\n    [native code]\n}', 'hidden'],
  ])('%j, as other engines print it, is %s', (source, form) => {
    expect(readSource(source)).toMatchObject({ form, parameters: undefined });
  });

  it('takes a method named `async` for an arrow, if its parameters are unreadable and it holds an arrow', () => {
    expect(read(method('async(x = {} / 2) { return () => 1 }'))).toMatchObject({ async: true, parameters: undefined });
    expect(read(method('async(x = {} / 2) { return 1 }'))).toMatchObject({ async: false, parameters: undefined });
  });

  it('takes a method named `function` for the anonymous function whose text it has', () => {
    expect(read(method('function() {}'))).toEqual(read('function() {}'));
  });
});

describe('parameters', () => {
  it.each([
    ['() => 1', ''],
    ['deps => 1', 'deps'],
    ['async deps => 1', 'deps'],
    ['(x, [y, z], ...others) => 1', 'x [] ...others'],
    ['(x, y,) => 1', 'x y'],
    ['(/* x, */ y // , z)\n) => 1', 'y'],
    ['({}) => 1', '{}'],
    ['({ db, mailer, } = {}) => 1', '{db,mailer}'],
    ['({ db: d, config: { url, port = 1 }, list: [x = 1] }) => 1', '{db,config,list}'],
    ['({ x = 1, y: z = 2, config: { url } = {} }) => 1', '{x?,y?,config?}'],
    ['({ x: p = 1, x: q, y: r, y: s = 1, z: t = 1, z: u = 1 }) => 1', '{x,y,z?}'],
    ['({ "a-b": x, \'c,}\': y, "": z }) => 1', '{a-b,c,},}'],
    ['({ 1: p, 1e3: q, 0x10: r, .50: s }) => 1', '{1,1000,16,0.5}'],
    ['({ 010: x, 1_0: y, 1n: z }) => 1', '{*}'],
    ['({ [a = 1]: x, db }) => 1', '{db,*}'],
    ['({ db, ...others }) => 1', '{db,...}'],
    ['({ class: x, in: y, __proto__: z }) => 1', '{class,in,__proto__}'],
    ['({ café, 名前, 𠮷 },\u00a0é) => 1', '{café,名前,𠮷} é'],
    ['({ caf\\u00E9, \\u{20BB7}, "\\xe9": x }) => 1', '{café,𠮷,é}'],
    ["({ x = \")\", y = '\\'}', z = `,${`}${{ a }}`})` }, w) => 1", '{x?,y?,z?} w'],
    ['(x = /[/),]\\/,/g, y) => 1', 'x y'],
    ['(x = a / 2, y = a / 2) => 1', 'x y'],
    ['(x = (a) / 2, y = [a] / 2, z = `` / 2, w = /a/ / 2) => 1', 'x y z w'],
    ['(x = a++ / 2, y = a.in / 2, z = 1. / 2, w = a?.return / 2) => 1', 'x y z w'],
    ['(x = typeof /,/, y = 1. in /,/, z = ++/,/.lastIndex) => 1', 'x y z'],
    ['(x = () => { if (a) /[)}]/.test(a); else {} /}/ }, y) => 1', 'x y'],
    ['(x = async () => { for await (a of a) /}/ }, y) => 1', 'x y'],
    ['(x = a.if(a) / 2, y = a / 2) => 1', 'x y'],
    ['(x = a-->0, y) => 1', 'x y'],
    ['(x\n--> , y\n) => 1', 'x'],
    ['({ retries = (cov_1x().b[0][0]++, 3), db }) => 1', '{retries?,db}'],
    [method('[(x => x)("(y)")](z) {}'), 'z'],
    [method('"(x)"(y) {}'), 'y'],
  ])('%s takes %s', (expression, expected) => {
    expect(outline(expression)).toBe(expected);
  });

  it.each([
    '(x = {} / 2, y = a / 2) => 1',
    '(x = function () {} / 2, y = a / 2) => 1',
    '(x = await / 2, y = a / 2) => 1',
    '(x = () => { let z\n/}/.test(a) }, y) => 1',
    '(x <!-- , y\n) => 1',
    '({ "a\\tb": x }) => 1',
    'class { static\nconstructor(x) {} }',
    'class { static async\nconstructor(x) {} }',
    'class { "\\constructor"(x) {} }',
  ])('%s is left unread', (expression) => {
    expect(read(expression)).toMatchObject({ parameters: undefined, forwards: false });
  });
});

describe("a class's constructor", () => {
  it.each([
    'm() {}',
    'm() { constructor(wrong) }',
    '// constructor(wrong) {}\n',
    'x = "constructor(wrong) {}";',
    'x = /[;}]constructor(wrong)/;',
    'x = `${{}}constructor(wrong)`;',
    'x = constructor(a);',
    'x = new constructor(a)\n',
    'x = a\n.constructor(a)\n',
    'x = function constructor(wrong) {}\n',
    'x = class { constructor(wrong) {} }\n',
    'x = class extends constructor(a) {}\n',
    'x = { constructor(wrong) {} }\n',
    'x\n',
    'x = a++\n',
    'x = a.static\n',
    'x = 1 /*\n*/',
    'x = () => {}\n',
    '#constructors;',
    'constructors(wrong) {}',
    '["constructor"](wrong) {}',
    'static constructor(wrong) {}',
    'static "constructor"(wrong) {}',
    'static async *constructor(wrong) {}',
    'static set constructor(wrong) {}',
    'static { constructor(a) }',
  ])('is found after %j', (member) => {
    expect(outline(`class { ${member} constructor(right) {} }`)).toBe('right');
    expect(read(`class { ${member} }`)).toMatchObject({ parameters: [], forwards: true, usesArguments: false });
  });

  it.each([
    'constructor(a)',
    'a.constructor',
    '(class { constructor(wrong) {} })',
    'class { constructor(wrong) {} }',
    'class extends class { constructor(wrong) {} } { constructor(wrong) {} }',
    'function () { constructor(wrong) }',
    '{ constructor(wrong) {}, B }.B',
    '{ class: B }.class',
  ])('is found in a class that extends %s', (base) => {
    expect(outline(`class extends ${base} { constructor(right) {} }`)).toBe('right');
  });

  it.each(["'constructor'", '"constructor"', '\\u0063onstructor', '"\\x63onstructor"'])('may be written %s', (key) => {
    expect(outline(`class { ${key}(right) {} }`)).toBe('right');
  });
});

describe('forwards', () => {
  it.each([
    ['() { super(...arguments); this.x = 1 }', true],
    ['(...args) { super(...args); this.args = "args" }', true],
    ['(deps) { super(deps); super.start() }', true],
    ['(...e){if(super(...e),a)a()}', true],
    ['(...args) { cov_1x().f[0]++; cov_1x().s[1]++; super(...args) }', true],
    ['() { super() }', false],
    ['() { super(...arguments, 1) }', false],
    ['() { super(...arguments); this.x = arguments[0] }', false],
    ['(...args) { super(args) }', false],
    ['(...args) { args.pop(); super(...args) }', false],
    ['(deps) { super(...deps) }', false],
    ['(deps) { super(deps.db) }', false],
    ['(deps) { super(deps); this.x = { deps } }', false],
    ['(deps) { super(deps); this.x = `${d\\u0065ps}` }', false],
    ['(deps) { super(deps); this.x = arguments[0] }', false],
    ['(deps) { super(deps); eval("deps") }', false],
    ['(deps) { a.super(deps); super() }', false],
    ['(deps) { if (a) super(deps); else super(1) }', false],
    ['(deps) { return new (class extends B { constructor() { super(deps) } })() }', false],
    ['(deps = 1) { super(deps) }', false],
    ['(deps, more) { super(deps) }', false],
    ['({ deps }) { super(deps) }', false],
  ])('constructor%s: %s', (constructor, forwards) => {
    const signature = read(`class extends B { constructor${constructor} }`);
    expect(signature.parameters).toBeDefined();
    expect(signature.forwards).toBe(forwards);
  });
});

describe('usesArguments', () => {
  it.each([
    ['function () { return arguments[0] }', true],
    ['function (x = arguments[1]) {}', true],
    ['function () { return () => `${arguments[0]}` }', true],
    ['function () { return \\u0061rguments }', true],
    ['function f() { return f.arguments }', true],
    ['function () { return eval("argu" + "ments") }', true],
    ['function () { return {} / arguments[0] }', true],
    ['class { constructor() { this.x = arguments[0] } }', true],
    ['function () { /* arguments */ return " arguments " + / eval / + a.eval() }', false],
    ['class { constructor() {} m() { return arguments } }', false],
    ['() => arguments', false],
    ['x => arguments', false],
    ['async (x) => arguments', false],
    ['(x = {} / 2) => arguments', false],
  ])('%s: %s', (expression, usesArguments) => {
    expect(read(expression).usesArguments).toBe(usesArguments);
  });
});

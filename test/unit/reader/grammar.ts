import fc from 'fast-check';

// A grammar of awkward JavaScript. It is loose on purpose: acorn throws out what isn't valid.

type Text = fc.Arbitrary<string>;

const pick = (words: string): Text => fc.constantFrom(...words.trim().split(/\s+/));
const either = (...choices: (Text | string)[]): Text =>
  fc.oneof(...choices.map((c) => (typeof c === 'string' ? fc.constant(c) : c)));
const weighted = (...choices: [number, Text][]): Text =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const gap = weighted(
  [120, fc.constant(' ')],
  [60, fc.constant('')],
  [12, fc.constant('\n')],
  [8, fc.constantFrom('/* ) } " */', '/*\n*/', ' // ` constructor(x) {\n', '\u00a0', '\u2028', '\r\n', '/**/')],
  [1, fc.constantFrom(' <!-- }\n', '\n--> )\n')],
);

/** Joins the parts with gaps. A string stands for its tokens. */
function seq(...parts: (Text | string)[]): Text {
  const items = parts.flatMap((part) =>
    typeof part === 'string' ? part.split(' ').map((token) => fc.constant(token)) : [part],
  );
  return fc.tuple(...items.map((item) => fc.tuple(gap, item))).map(join);
}

function join(pairs: [string, string][]): string {
  const word = /[\w$\\\u0080-\uffff]/;
  return pairs.reduce((text, [space, item]) => {
    if (!text || !item) return text + item;
    const merges = word.test(text.at(-1)!) && word.test(item[0]);
    return text + (space || (merges ? ' ' : '')) + item;
  }, '');
}

const many = (item: Text, separator: string, maxLength = 3): Text =>
  fc.array(item, { maxLength }).map((items) => items.join(separator));

const name = weighted(
  [6, fc.nat(99).map((n) => `v${n}`)],
  [2, pick('a deps args $ _ café 名前 𠮷 \\u0061b \\u{62}c constructor async of get set')],
  [1, pick('arguments eval await \\u0061rguments')],
);
const binding = weighted(
  [12, fc.nat(999).map((n) => `p${n}`)],
  [2, pick('deps args café 𠮷 \\u0061b async of constructor')],
);
const keyword = pick('class function async static get set if for in new return super extends yield await else');
const string = fc.constantFrom(
  `'a'`,
  `"b c"`,
  `'\\''`,
  `"}),"`,
  `'/*'`,
  `"//"`,
  "'`'",
  `"\\\\"`,
  `'caf\\xe9'`,
  `''`,
  `'constructor(x){}'`,
  `" super ( deps ) "`,
);
const number = pick('0 1 1. .5 1.5 1e3 1e+3 1.e-3 0x1e 0b1 1_000 1n');
const regex = pick(String.raw`/a/ /[/]/ /\//g /}/ /\)/ /[)]/ /'/ /"/u /=/ /,/ /[\]/]/ /\/*/ /{/ /${'`'}/`);
const slashTail = fc.constantFrom('/ 2', '/ a / 2', `/ "/)}"`, '/ (a / 2)');

const rules = fc.letrec<Record<string, string>>((rule) => {
  const nested = (leaf: Text, ...choices: Text[]): Text =>
    fc.oneof({ maxDepth: 3, depthIdentifier: 'syntax' }, { weight: choices.length, arbitrary: leaf }, ...choices);
  const [expression, operand, pattern, block, statement] = [
    'expression',
    'operand',
    'pattern',
    'block',
    'statement',
  ].map((id) => rule(id));
  const key = weighted([4, name], [3, keyword], [2, string], [1, number], [1, seq('[', expression, ']')]);
  const initial = either('', '', seq('=', expression));
  const list = (item: Text, rest: Text): Text =>
    fc
      .tuple(fc.array(item, { maxLength: 3 }), either('', '', '', ' ', rest))
      .map(([items, last]) => [...items, ...(last ? [last] : [])].join(','));
  const parameters = seq('(', list(seq(pattern, initial), seq('...', pattern)), ')');
  const method = seq(either('', '', 'async', '*', 'async *'), key, parameters, block);
  const accessor = either(seq('get', key, '( )', block), seq('set', key, '(', pattern, ')', block));
  const constructorKey = weighted(
    [8, fc.constant('constructor')],
    [
      2,
      pick(
        String.raw`'constructor' "constructor" \u0063onstructor '\x63onstructor' 'co\nstructor' '\constructor' ['constructor']`,
      ),
    ],
  );
  const body = many(statement, '', 2);
  const passed = either('deps', '...args', '...arguments', 'args', 'deps, 1', '');
  const member = weighted(
    [3, seq(either('', 'static'), either(method, accessor))],
    [5, fc.tuple(seq(either('', 'static'), key, initial), either(';', '\n', '\n')).map((parts) => parts.join(''))],
    [1, seq('static', either('', 'async', '*'), constructorKey, parameters, block)],
    [1, seq('static', block)],
  );
  const base = either('', '', seq('extends', operand));
  const members = many(member, ' ', 2);
  return {
    operand: nested(
      either(name, string, number, regex, 'this', 'constructor(a)', '`a`', '{}'),
      seq('(', expression, ')'),
      seq('[', many(expression, ','), ']'),
      seq('{', many(either(seq(key, ':', expression), method, accessor), ',', 2), '}'),
      seq(operand, either('.', '?.'), either(keyword, 'constructor', 'arguments'), either('', '(a)')),
      seq(operand, '(', many(expression, ',', 2), ')'),
      seq('new', operand),
      fc.tuple(expression, expression).map(([a, b]) => '`}\\`$${' + a + '}"/*${' + b + '})`'),
      rule('function'),
      rule('class'),
    ),
    expression: nested(
      either(name, string, number, regex, 'a++', '--a', 'a++ / 2', '++/\\)/.x'),
      operand,
      seq(operand, slashTail),
      seq(operand, pick('+ - * / < > == >= && in instanceof'), operand),
      seq(pick('! - typeof void await'), operand),
      seq(operand, '?', expression, ':', expression),
      rule('arrow'),
    ),
    pattern: nested(
      binding,
      seq('{', list(either(seq(binding, initial), seq(key, ':', pattern, initial)), seq('...', binding)), '}'),
      seq('{', many(seq(pick('a b "a" 1 1.0'), ':', binding, initial), ','), '}'),
      seq('[', many(either('', seq(pattern, initial)), ','), ']'),
    ),
    statement: nested(
      either(
        ';',
        'a;',
        '/}/.test(a);',
        'let x\n/}/.test(a);',
        'a\n/ 2;',
        'do ; while (a) /}/.test(a);',
        'l: { break l\n/}/ }',
      ),
      seq(expression, ';'),
      seq('return', expression, ';'),
      seq(pick('if while'), '(', expression, ')', statement),
      seq('if ( a )', block, 'else', statement),
      seq('for ( const x of', expression, ')', statement),
      seq('try', block, 'catch ( e )', block),
      seq(
        pick('async function*').map((kind) =>
          kind === 'async' ? 'async function f() { for await (x of a)' : 'function* f() { yield',
        ),
        regex,
        '}',
      ),
      block,
    ),
    block: seq('{', body, '}'),
    arrow: seq(either('', 'async'), either(binding, parameters), '=>', either(block, expression)),
    function: seq(either('', '', 'async'), 'function', either('', '', '*'), either('', binding), parameters, block),
    method: seq('{', either(method, accessor), '}'),
    class: seq(
      'class',
      either('', binding),
      base,
      '{',
      members,
      either('', seq(constructorKey, parameters, block)),
      members,
      '}',
    ),
    subclass: seq(
      'class extends B { constructor (',
      either('', 'deps', '...args', 'deps = {}', 'deps = 1', '{ deps }', 'deps, b'),
      ') {',
      either('', '', '', statement),
      'super (',
      passed,
      ') ;',
      either('', statement, 'this.deps = 1;', seq('f (', passed, ')'), 'super(1);', 'eval("")'),
      '} }',
    ),
  };
});

/** Expressions, by kind. */
export const expressions = {
  arrows: rules.arrow,
  functions: rules.function,
  methods: rules.method,
  classes: rules.class,
  subclasses: rules.subclass,
};

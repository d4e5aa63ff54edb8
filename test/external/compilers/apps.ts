// Generated apps of `n` services that need three others each. With `mistake`, the deepest one wants a wrong type.
const MODULE_SIZE = 50;
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);

/** The last service needs all the others, and the walk from it takes about n / 10 steps. */
const needsOf = (i: number) => (i < 3 ? range(0, i) : [i - 1, i - 2, Math.max(0, i - 10)]);
const list = (i: number, item: (need: number) => string) => needsOf(i).map(item).join(', ');
const names = (i: number) => list(i, (need) => `s${need}`);
const typed = (i: number, mistake: boolean) =>
  list(i, (need) => `s${need}: ${mistake && i === 1 ? 'string' : `S${need}`}`);

type Link = (i: number) => string;
const each = (n: number, line: Link) => range(0, n).map(line);
const classes = (n: number, mistake: boolean) =>
  each(n, (i) => `export class S${i} { id${i} = ${i}; constructor({ ${names(i)} }: { ${typed(i, mistake)} }) {} }`);
const chain = (from: number, to: number, link: Link) => `new Container()\n${range(from, to).map(link).join('\n')}`;

function modules(n: number, link: Link, last = '') {
  const count = Math.ceil(n / MODULE_SIZE);
  return [
    ...each(count, (m) => `export const m${m} = ${chain(m * MODULE_SIZE, Math.min(n, (m + 1) * MODULE_SIZE), link)};`),
    `export const wiring = ${chain(0, count, (m) => `.import(m${m})`)}${last};`,
  ];
}

/** The last `count` services of the module `m`. The next module needs only the last 10. */
const lastOf = (m: number, n: number, count: number) =>
  range(m * MODULE_SIZE, Math.min(n, (m + 1) * MODULE_SIZE)).slice(-count);
const moduleIndexes = (n: number) => range(0, Math.ceil(n / MODULE_SIZE));

/** Strict modules, which may be annotated. */
function strictModules(n: number, link: Link, last = '', annotation = (_m: number) => '') {
  const links = (m: number) => lastOf(m, n, MODULE_SIZE).map(link).join('\n');
  return [
    ...moduleIndexes(n).map((m) => `export const m${m}${annotation(m)} = new Container().strict()\n${links(m)};`),
    `export const wiring = new Container().strict()${moduleIndexes(n)
      .map((m) => `.import(m${m})`)
      .join('')}${last};`,
  ];
}
const resolveLast = (n: number, count: number, from = 'app') =>
  moduleIndexes(n).flatMap((m) => lastOf(m, n, count).map((i) => `${from}.resolve('s${i}').id${i};`));

const IMPORT = `import { Container } from 'mortise-di';`;
const START = `const app = await wiring.start();`;
const singleton: Link = (i) => `.registerSingleton('s${i}', S${i})`;
const scoped: Link = (i) => `.registerScoped('s${i}', S${i})`;
const resolveAll = (n: number, from = 'app') => each(n, (i) => `${from}.resolve('s${i}').id${i};`);

export const apps: Record<string, (n: number, mistake: boolean) => string[]> = {
  modules: (n, mistake) => [IMPORT, ...classes(n, mistake), ...modules(n, singleton), START, ...resolveAll(n)],
  chain: (n, mistake) => [
    IMPORT,
    ...classes(n, mistake),
    `export const wiring = ${chain(0, n, singleton)};`,
    START,
    ...resolveAll(n),
  ],
  // Each function returns an object literal, which costs the compiler more than an instance of a class does.
  inline: (n, mistake) => [
    IMPORT,
    ...classes(n, mistake),
    `export const wiring = ${chain(0, n, (i) => `.registerSingleton('s${i}', ({ ${names(i)} }) => ({ ...new S${i}({ ${names(i)} }) }))`)};`,
    START,
    ...resolveAll(n),
  ],
  // The scope lacks a value that something needs, so each resolve must show that it doesn't lead there.
  scoped: (n, mistake) => [
    IMPORT,
    ...classes(n, mistake),
    ...modules(n, scoped, `.declareScoped<{ user: string }>('user').registerScoped('name', (user) => user, ['user'])`),
    START,
    `const scope = app.createScope();`,
    ...resolveAll(n, 'scope'),
  ],
  strict: (n, mistake) => [
    IMPORT,
    ...classes(n, mistake),
    ...strictModules(n, singleton),
    START,
    ...resolveLast(n, 40),
  ],
  // As `scoped`, and each resolve must also show that it doesn't lead to an async scoped service.
  'strict-scoped': (n, mistake) => [
    IMPORT,
    ...classes(n, mistake),
    ...strictModules(
      n,
      scoped,
      `.declareScoped<{ user: string }>('user').registerScoped('name', async (user) => user, ['user'])`,
    ),
    START,
    `const scope = app.createScope();`,
    ...resolveLast(n, 40, 'scope'),
  ],
  // `strict`, with a `Module` type on each module.
  annotated: (n, mistake) => {
    const map = (services: number[]) => `{ ${services.map((i) => `s${i}: S${i}`).join('; ')} }`;
    const annotation = (m: number) =>
      `: Module<{ provides: ${map(lastOf(m, n, 40))}; needs: ${map(m ? lastOf(m - 1, n, 10) : [])} }>`;
    return [
      `import { Container, type Module } from 'mortise-di';`,
      ...classes(n, mistake),
      ...strictModules(n, singleton, '', annotation),
      START,
      ...resolveLast(n, 40),
    ];
  },
  'class-keys': (n, mistake) => [
    IMPORT,
    ...each(n, (i) => `export class S${i} { id${i} = ${i}; constructor(${typed(i, mistake)}) {} }`),
    ...modules(n, (i) => `.registerSingleton(S${i}, [${list(i, (need) => `S${need}`)}])`),
    START,
    ...each(n, (i) => `app.resolve(S${i}).id${i};`),
  ],
  statements: (n, mistake) => [
    IMPORT,
    ...classes(n, mistake),
    `export interface Services { ${each(n, (i) => `s${i}: S${i}`).join('; ')} }`,
    `export const wiring = new Container<Services>();`,
    ...each(n, (i) => `wiring${singleton(i)};`),
    START,
    ...resolveAll(n),
  ],
  // It has no modules, so it gets the same graph as one chain.
  'typed-inject': (n, mistake) => [
    `import { createInjector } from 'typed-inject';`,
    ...each(n, (i) => {
      const inject = `static inject = [${list(i, (need) => `'s${need}'`)}] as const;`;
      return `export class S${i} { id${i} = ${i}; ${inject} constructor(${typed(i, mistake)}) {} }`;
    }),
    `const app = createInjector()${each(n, (i) => `\n.provideClass('s${i}', S${i})`).join('')};`,
    ...resolveAll(n),
  ],
};

/** What the compiler says of the planted mistake. */
export const MISTAKE = /needs ('s0[^']*'|a class) to be of another type| is not assignable to type 'string'/;

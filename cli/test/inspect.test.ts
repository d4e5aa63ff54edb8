// `check` and `why`, and the loading that they share with `graph`.
import { describe, expect, it } from 'vitest';
import { binary, exec, project, tsconfig } from './support/project';

const IMPORTS =
  "import { Container, lazy } from 'mortise-di';\nconst service = (...needs: unknown[]) => ({ needs });\n";
const wiringFile = (text, files = {}) => project({ 'src/wiring.ts': IMPORTS + text, ...files });

const app = wiringFile(`
  console.log('loading');
  setInterval(() => {}, 1000);
  export const other = new Container();
  export const wiring = new Container()
    .registerSingleton('db', () => { throw new Error('built'); })
    .registerSingleton('users', service, ['db'])
    .registerSingleton('orders', service, ['users', lazy('db')])
    .registerSingleton('server', service, ['orders'])
    .registerSingleton('reports', service, ['users']);`);

const broken = wiringFile(`
  export default new Container()
    .declareScoped('user')
    .registerValue('config', {})
    .registerSingleton('db', service, ['confg'])
    .registerSingleton('audit', service, ['user'])
    .override('mailr', {});`);

describe('check', () => {
  it('builds nothing, and ends although the file keeps a timer', async () => {
    expect(await app.mortise('check', 'src/wiring.ts')).toEqual({
      code: 0,
      stdout: 'No problems in 5 services.\n',
      stderr: 'loading\n',
    });
  });

  it('prints every problem, and fails', async () => {
    const { code, stdout } = await broken.mortise('check', 'src/wiring.ts');
    expect(code).toBe(1);
    expect(stdout.match(/^\w+ [A-Z_]+$/gm)).toEqual([
      'error MISSING_KEY',
      'error CAPTIVE_DEPENDENCY',
      'warning UNUSED_OVERRIDE',
    ]);
    expect(stdout).toContain('confg');
    expect(stdout).toContain('2 errors and 1 warning in');
  });

  it('does not fail on a warning', async () => {
    const folder = wiringFile("export const app = new Container().override('mailr', {});");
    expect(await folder.mortise('check', 'src/wiring.ts')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 warning'),
    });
  });

  it('lists what the roots do not lead to, without failing', async () => {
    expect(await app.mortise('check', 'src/wiring.ts', '--roots', 'orders,users')).toMatchObject({
      code: 0,
      stdout: 'Not reached from orders, users (2)\n  server\n  reports\nNo problems in 5 services.\n',
    });
    expect(await app.mortise('check', 'src/wiring.ts', '--roots', 'sever')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Nothing registers 'sever'. Did you mean 'server'?"),
    });
  });

  it('prints JSON, whatever the file prints', async () => {
    const { stdout } = await app.mortise('check', 'src/wiring.ts', '--json', '--roots', 'server');
    expect(JSON.parse(stdout)).toEqual({ services: 5, problems: [], unused: ['reports'], opaque: [] });
    const failed = await broken.mortise('check', 'src/wiring.ts', '--json');
    expect(failed.code).toBe(1);
    expect(JSON.parse(failed.stdout).problems[0]).toMatchObject({ code: 'MISSING_KEY', path: ['db', 'confg'] });
  });
});

describe('why', () => {
  it('prints a tree of who needs a key', async () => {
    expect((await app.mortise('why', 'src/wiring.ts', 'db')).stdout).toBe(
      "db\n├─ users\n│  └─ reports\n└─ orders (lazy)\n   └─ server\n\n'db' is needed by 4 services, 2 of them directly.\n",
    );
    expect((await app.mortise('why', 'src/wiring.ts', 'server')).stdout).toBe("Nothing needs 'server'.\n");
  });

  it('prints JSON', async () => {
    expect(JSON.parse((await app.mortise('why', 'src/wiring.ts', 'users', '--json')).stdout).dependents).toEqual([
      { key: 'orders', direct: true, kind: 'direct', path: ['orders', 'users'] },
      { key: 'reports', direct: true, kind: 'direct', path: ['reports', 'users'] },
      { key: 'server', direct: false, kind: 'direct', path: ['server', 'orders', 'users'] },
    ]);
  });

  it('refuses an unknown key', async () => {
    expect(await app.mortise('why', 'src/wiring.ts', 'Db')).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining("Did you mean 'db'?"),
    });
  });

  it('ends on a cycle, escapes control characters, and names the opaque providers', async () => {
    const folder = wiringFile(`export const wiring = new Container()
      .registerSingleton('a', service, ['b\\n']).registerSingleton('b\\n', service, ['a'])
      .registerSingleton('legacy', (all) => all.a);`);
    const { stdout } = await folder.mortise('why', 'src/wiring.ts', 'a');
    expect(stdout).toContain('a\n└─ b\\x0a\n\n');
    expect(stdout).toContain('These are opaque, and may need it too: legacy.');
  });
});

describe('loading', () => {
  it.for([
    [
      'throws',
      "throw new Error('no DATABASE_URL');",
      /threw while it was loading:\nError: no DATABASE_URL\n.*wiring.ts:3:\d+\)?\n$/,
    ],
    ['does not parse', 'export const = 1;', /threw while it was loading:[^]*wiring.ts:3/],
    ['imports what is missing', "import './gone.js';", /Cannot find module .*gone.js/],
    ['exits', 'process.exit(0);', /ended the process \(exit code 0\)/],
    ['never finishes loading', 'await new Promise(() => {});', /awaited something that never came/],
    ['has no container', 'export const wiring = { Container };', /exports no container/],
    ['has several', 'export const a = new Container(), b = new Container();', /several containers \(a, b\)/],
  ])('explains a file that %s', async ([, text, message]) => {
    expect(await wiringFile(text).mortise('check', 'src/wiring.ts')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  it('explains a missing file, and a folder', async () => {
    expect(await app.mortise('check', 'src/wirng.ts')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("src/wirng.ts doesn't exist"),
    });
    expect(await app.mortise('graph', 'src')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('src is a folder'),
    });
  });

  it.for(['module', 'commonjs'])("loads decorators and aliases by the file's own tsconfig.json: %s", async (type) => {
    const folder = project({
      'tsconfig.json': undefined,
      'api/package.json': JSON.stringify({ type }),
      'api/tsconfig.json': tsconfig({ experimentalDecorators: true, paths: { '@/*': ['./src/*'] } }),
      'api/src/db.ts':
        'const mark = (..._: unknown[]) => {}; export class Db { @mark size = 1; constructor(@mark url?: string) {} }',
      'api/src/wiring.ts': `${IMPORTS}import { Db } from '@/db';
        export const app = new Container().registerSingleton('db', Db, []); export default app;`,
    });
    expect(await folder.mortise('check', 'api/src/wiring.ts')).toEqual({
      code: 0,
      stdout: 'No problems in 1 service.\n',
      stderr: '',
    });
  });
});

it.for([[], ['wire'], ['check'], ['why'], ['graph']])('has help with examples: mortise %s', async (command) => {
  const { code, stdout } = await app.mortise(...command, '--help');
  expect(code).toBe(0);
  expect(stdout).toContain(`Examples:\n  mortise ${command[0] ?? 'wire'} `);
});

// util-linux's `script` runs a command on a pseudo-terminal.
it.runIf(process.platform === 'linux')('uses colour on a terminal only', async () => {
  const args = [binary, 'check', 'src/wiring.ts'];
  const onTerminal = (env) =>
    exec(
      broken.root,
      'script',
      ['-qc', [process.execPath, ...args].map((each) => `"${each}"`).join(' '), '/dev/null'],
      { TERM: 'xterm', ...env },
    );
  expect((await onTerminal({ NO_COLOR: '' })).stdout).toContain('\x1b[31merror');
  expect((await onTerminal({ NO_COLOR: '1' })).stdout).toContain('error MISSING_KEY');
  expect((await exec(broken.root, process.execPath, args, { NO_COLOR: '', CI: 'true' })).stdout).toContain(
    'error MISSING_KEY',
  );
});

import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseManual, parsePage, read, root } from './pages.js';
import { compile, programsOf, run } from './programs.js';

const pages = await parseManual();
const programs = pages.flatMap(programsOf);
const excerpts = pages.flatMap(({ blocks }) => blocks).filter(({ mark }) => mark?.startsWith('from:'));

const sample = [
  "import { Container } from 'mortise-di';\nconst port: string = new Container().registerValue('port', 80).resolve('port');",
  "import 'vitest';",
  '// @ts-expect-error "another message"\nconst port: string = 80;',
  "console.log('printed'); // => stated\nprocess.exitCode = 1;",
];
const faulty = programsOf(await parsePage('sample.md', sample.map((code) => `~~~ts\n${code}\n~~~\n`).join('\n')));

const [example] = programs;
const withoutDb = {
  ...example,
  file: 'without-db.mts',
  code: example.code.replace(/.*registerSingleton\('db'.*\n/, ''),
};

let folder;
let faults;

beforeAll(() => {
  if (!existsSync(join(root, 'dist/index.d.cts'))) throw new Error('Build the package first: npm run build.');
  folder = mkdtempSync(join(tmpdir(), 'mortise-docs-'));
  faults = compile([...programs, ...faulty, withoutDb], folder);
}, 120_000);

afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));

describe.concurrent('a program in the manual', () => {
  it.for(programs.map((program) => [program.name, program]))(
    'compiles strictly, runs and prints what it says: %s',
    async ([, program], { expect }) => {
      expect(faults.get(program)).toEqual([]);
      const printed = await run(program, folder);
      if (program.output !== undefined) expect(printed).toBe(program.output);
    },
  );
});

it('the README quotes the error that its example gives without db', () => {
  const quoted = pages[0].blocks.find(({ mark }) => mark === 'error without db').code;
  expect(faults.get(withoutDb)).toContainEqual(expect.stringContaining(quoted));
});

describe('an excerpt in the manual', () => {
  /** Without indentation, and with a line break at each end, so that only whole lines match. */
  const wholeLines = (text) => `\n${text.replace(/^[ \t]+/gm, '')}\n`;

  it.for(excerpts.map(({ path, line, mark, code }) => [`${path}:${line}`, mark.replace(/^from:\s*/, ''), code]))(
    'is verbatim: %s, from %s',
    ([, source, code]) => expect(wholeLines(read(source))).toContain(wholeLines(code)),
  );
});

describe('the check of programs', () => {
  const [wrongType, foreignImport, wrongMessage, failing] = faulty;

  it("sees the package's own types", () => {
    expect(faults.get(wrongType)).toEqual([expect.stringMatching(/^line 3: .* not assignable to type 'string'/)]);
  });

  it('refuses another package', () => {
    expect(faults.get(foreignImport)).toContain('imports vitest');
  });

  it('refuses a misquoted compiler message', () => {
    expect(faults.get(wrongMessage)).toContainEqual(expect.stringContaining('no error says another message'));
  });

  it('reads the stated output, and notices a failed run', async () => {
    expect(failing.output).toBe('stated');
    await expect(run(failing, folder)).rejects.toMatchObject({ code: 1, stdout: 'printed\n' });
  });
});

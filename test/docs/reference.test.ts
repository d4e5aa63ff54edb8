// The two reference pages, held against the source.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { BY_LIFETIME } from '../../src/registry/options.js';
import { parsePage, read, root } from './pages.js';

const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

describe('errors.md', async () => {
  const { text, titles } = await parsePage('docs/errors.md');
  const documented = titles.filter((title) => /^[A-Z_]+$/.test(title));

  it('has a section for each code in the source, and for no other', () => {
    const files = readdirSync(join(root, 'src'), { recursive: true }).filter((file) => file.endsWith('.ts'));
    // This finds the `ErrorCode` union and each code that is raised. The source also names Node's codes and signals.
    const codes = new Set(
      files.flatMap((file) => captures(read(join('src', file)), /'((?!ERR_|SIG)[A-Z][A-Z_]{5,})'/g)),
    );
    expect([...documented].sort()).toEqual([...codes].sort());
  });

  it.for(documented)('gives a cause and a remedy for %s', (code) => {
    const section = text.split(/^#+ /m).find((each) => each.startsWith(`${code}\n`));
    expect(section).toMatch(/^\| Cause +\| Remedy +\|\n.+\n\| \S.*\| \S/m);
  });
});

describe('api.md', async () => {
  const { spans } = await parsePage('docs/api.md');
  const leadingNames = new Set(spans.map((span) => /^(?:new )?(\w*)/.exec(span)[1]));
  const expectListed = (names) => {
    expect(names.length).toBeGreaterThan(0);
    expect(names.filter((name) => !leadingNames.has(name))).toEqual([]);
  };

  it('lists every export, types too', () => {
    expectListed(
      captures(read('src/index.ts'), /^export (?:type )?\{([^}]+)\}/gm).flatMap((list) => list.match(/\w+/g)),
    );
  });

  it.for(['http', 'node', 'compile'])('lists every export of mortise-di/%s', (entry) => {
    expectListed(captures(read(`src/${entry}/index.ts`), /^export (?:async )?(?:function|const|type \{) (\w+)/gm));
  });

  it('lists every member of Container', () => {
    // Where `Symbol.asyncDispose` is missing, that method is named "undefined".
    const members = Object.getOwnPropertyNames(Container.prototype);
    expectListed(members.filter((name) => name !== 'constructor' && name !== 'undefined'));
  });

  it('lists every option of a registration', () => {
    expectListed(Object.values(BY_LIFETIME).flat());
  });
});

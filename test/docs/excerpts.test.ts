import { expect, it } from 'vitest';
import { parseManual, read } from './pages.js';

/** Without indentation, and with a line break at each end, so that only whole lines match. */
const wholeLines = (text) => `\n${text.replace(/^[ \t]+/gm, '')}\n`;

it('every block marked `from: path` is a verbatim excerpt of that file', async () => {
  const stale = (await parseManual())
    .flatMap(({ blocks }) => blocks)
    .filter(({ mark }) => mark?.startsWith('from:'))
    .filter(({ mark, code }) => !wholeLines(read(mark.replace(/^from:\s*/, ''))).includes(wholeLines(code)));
  expect(stale.map(({ path, line, mark }) => `${path}:${line} ${mark}`)).toEqual([]);
});

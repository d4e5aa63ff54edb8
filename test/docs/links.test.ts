import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { parseManual, parsePage, root } from './pages.js';

const pages = await parseManual();

async function resolves(from, link) {
  const [file, anchor] = decodeURI(link).split('#');
  const path = file ? posix.join(posix.dirname(from), file) : from;
  if (!existsSync(join(root, path))) return false;
  if (!anchor || !path.endsWith('.md')) return true;
  return (pages.find((page) => page.path === path) ?? (await parsePage(path))).anchors.includes(anchor);
}

it.for(pages.map((each) => [each.path, each.links]))('the relative links of %s resolve', async ([path, links]) => {
  const broken = [];
  for (const link of links) if (!/^[a-z]+:/.test(link) && !(await resolves(path, link))) broken.push(link);
  expect(broken).toEqual([]);
});

it('the README links to every page, and the index of recipes to every recipe', () => {
  const [readme, ...docs] = pages;
  const recipes = pages.find(({ path }) => path === 'docs/recipes.md');
  const linked = [
    ...readme.links,
    ...recipes.links.filter((link) => link.startsWith('recipes/')).map((link) => `docs/${link}`),
  ];
  expect(docs.map(({ path }) => path).filter((path) => !linked.includes(path))).toEqual([]);
});

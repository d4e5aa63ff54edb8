// The manual as data: each page's code blocks, links and headings.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parsers } from 'prettier/plugins/markdown';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const read = (path) => readFileSync(join(root, path), 'utf8');

const descendants = (node) => [node, ...(node.children ?? []).flatMap(descendants)];

const textOf = (node) => node.value ?? (node.children ?? []).map(textOf).join('');

/** The id that GitHub gives a heading. */
const anchorOf = (title) =>
  title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');

/** `mark` is the HTML comment that stands before the block, such as `from: path` or `output`. */
function blocksAmong(siblings, path) {
  return siblings.flatMap((node, i) => {
    if (node.type !== 'code') return [];
    const before = siblings[i - 1];
    const mark = before?.type === 'html' ? /<!--\s*(.*?)\s*-->\s*$/.exec(before.value)?.[1] : undefined;
    return [{ path, line: node.position.start.line, language: node.lang ?? '', code: node.value, mark }];
  });
}

export async function parsePage(path, text = read(path)) {
  const nodes = descendants(await parsers.markdown.parse(text, {}));
  const titles = nodes.filter((node) => node.type === 'heading').map(textOf);
  return {
    path,
    text,
    titles,
    anchors: titles.map(anchorOf),
    blocks: nodes.flatMap((node) => blocksAmong(node.children ?? [], path)).sort((a, b) => a.line - b.line),
    links: nodes.flatMap((node) => node.url ?? []),
    spans: nodes.filter((node) => node.type === 'inlineCode').map(textOf),
  };
}

/** The README, CONTRIBUTING.md, then every page under docs/. */
export function parseManual() {
  const docs = readdirSync(join(root, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
  return Promise.all(
    ['README.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name.replaceAll(sep, '/')}`)].map((path) =>
      parsePage(path),
    ),
  );
}

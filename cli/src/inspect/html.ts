// Puts the data, the script and the styles of the graph page into one file.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PageData } from './snapshot';

const MARK = '<meta name="generator" content="mortise graph"';

export function isGeneratedPage(text: string): boolean {
  return text.includes(MARK);
}

export function renderPage(data: PageData): string {
  const script = readFileSync(join(__dirname, 'page.js'), 'utf8');
  const style = readFileSync(join(__dirname, 'page-style.css'), 'utf8');
  // With no `<` in it, no key can end the element or open a comment.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  const hash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${MARK}>
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>Mortise graph</title>
<style>${style}</style>
</head>
<body>
<noscript>This page draws the graph with JavaScript.</noscript>
<script id="data" type="application/json">${json}</script>
<script>${script}</script>
</body>
</html>
`;
}

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
const exec = (file, args, cwd) => promisify(execFile)(file, args, { cwd, env, timeout: 60_000 });

function readResults(output) {
  const match = /RESULTS (.*)/.exec(output);
  if (!match) throw new Error(`The suite gave no results:\n${output}`);
  return JSON.parse(match[1]);
}

/** A folder outside the checkout that holds the suite, with the built package in its node_modules. */
export async function stage() {
  const folder = await mkdtemp(join(tmpdir(), 'mortise-smoke-'));
  await cp(here('suite'), folder, { recursive: true });
  await writeFile(join(folder, 'package.json'), '{ "type": "module", "dependencies": { "mortise-di": "*" } }');
  for (const path of ['package.json', 'dist']) {
    await cp(here(`../../../${path}`), join(folder, 'node_modules/mortise-di', path), { recursive: true });
  }
  return folder;
}

export const installed = (name) => here(`node_modules/.bin/${name}`);

export function nodeBinary(major) {
  if (process.env[`NODE_${major}`]) return process.env[`NODE_${major}`];
  return process.version.startsWith(`v${major}.`)
    ? process.execPath
    : here(`node_modules/.cache/node-${major}/bin/node`);
}

export async function inCommand(folder, file, args) {
  const version = (await exec(file, ['--version'])).stdout.split('\n')[0];
  const { stdout, stderr } = await exec(file, args, folder);
  return { version, ...readResults(stdout + stderr) };
}

/** Serves a workerd configuration whose one socket has port 0. workerd reports the real port on its control pipe. */
export async function serveInWorkerd(folder, config) {
  const stdio = ['ignore', 'inherit', 'inherit', 'pipe'];
  const child = spawn(installed('workerd'), ['serve', config, '--control-fd=3'], { cwd: folder, env, stdio });
  const exited = once(child, 'exit');
  const [message] = await Promise.race([
    once(child.stdio[3], 'data'),
    exited.then(([code]) => Promise.reject(new Error(`workerd ended with code ${code} before it listened.`))),
  ]);
  return { url: `http://127.0.0.1:${JSON.parse(message).port}`, stop: () => (child.kill('SIGKILL'), exited) };
}

export async function inChromium(folder) {
  const executablePath = process.env.CHROMIUM ?? (await exec('which', ['chromium'])).stdout.trim();
  const server = createServer(async ({ url }, response) => {
    response.setHeader('content-security-policy', "default-src 'none'; script-src 'self'");
    response.setHeader('content-type', url === '/' ? 'text/html' : 'text/javascript');
    if (url === '/') return response.end('<script type="module" src="page.js"></script>');
    const script = await readFile(join(folder, url)).catch(() => undefined);
    response.writeHead(script ? 200 : 404).end(script);
  });
  // The browser has no business with any host but this one.
  const args = ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const browser = await chromium.launch({ executablePath, args });
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage();
    const [message] = await Promise.race([
      Promise.all([
        page.waitForEvent('console', (line) => line.text().startsWith('RESULTS ')),
        page.goto(`http://127.0.0.1:${server.address().port}/`),
      ]),
      once(page, 'pageerror').then(([error]) => Promise.reject(error)),
    ]);
    return { version: browser.version(), ...readResults(message.text()) };
  } finally {
    server.close();
    await browser.close();
  }
}

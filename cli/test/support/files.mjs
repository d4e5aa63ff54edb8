import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function prepared(path) {
  mkdirSync(dirname(path), { recursive: true });
  return path;
}

/** `files` maps paths to texts. A path that is given as `undefined` is left out. */
export function writeFiles(root, files) {
  for (const [path, text] of Object.entries(files))
    if (text !== undefined) writeFileSync(prepared(join(root, path)), text);
}

export function linkPackage(root, name, target) {
  symlinkSync(target, prepared(join(root, 'node_modules', name)), 'junction');
}

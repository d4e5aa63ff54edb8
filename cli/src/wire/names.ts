import { basename, dirname } from 'node:path';
import ts from 'typescript';

/** As Mortise names a class key: `UserRepo` gives `userRepo`, `HTTPClient` gives `httpClient`. */
export function lowerCamel(name: string): string {
  return name.replace(/^\p{Lu}+(?!\p{Ll})|^\p{Lu}/u, (head) => head.toLowerCase());
}

export function capitalize(word: string): string {
  return word.replace(/^./u, (first) => first.toUpperCase());
}

/** `user.repo` and `user-repo` give `userRepo`. */
export function camelCase(text: string): string {
  return lowerCamel((text.match(/[\p{L}\p{N}]+/gu) ?? ['service']).map(capitalize).join(''));
}

/** An index file is named after its folder. */
export function keyOfFile(path: string): string {
  const stem = basename(path).replace(/\.\w+$/, '');
  return camelCase(stem === 'index' ? basename(dirname(path)) : stem);
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);
}

/** Whether a module may declare a variable of this name. */
export function isVariableName(text: string): boolean {
  if (!isIdentifier(text) || ['await', 'eval', 'arguments', 'undefined', 'require', 'exports'].includes(text)) {
    return false;
  }
  const keyword = ts.identifierToKeywordKind(ts.factory.createIdentifier(text));
  return !keyword || keyword > ts.SyntaxKind.LastFutureReservedWord;
}

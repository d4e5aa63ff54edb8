// Adds to an error the likeliest reason why a read from a deps object failed.
import { ContainerError } from '../base/errors.js';
import { clip } from '../base/messages.js';
import type { Injectable } from '../providers/injectable.js';
import { parameterInfoOf } from '../providers/parameter-info.js';

function addAdvice(error: ContainerError, advice: string): void {
  if (error.message.includes(advice)) return;
  const message = `${error.message} ${advice}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}

function adviceForMissingKey(reader: Injectable, key: string): string {
  const info = parameterInfoOf(reader.info);
  const written = /^resolve(Async)?$/.test(key)
    ? 'container'
    : info.parameters?.length === 1 && info.parameters[0].name;
  // Compilers and minifiers make up names such as `_ref`, `param` and `t`.
  const name = written && !/^(_.*|param|.)$/.test(written) ? clip(written) : 'name';
  return (
    `The provider got the whole deps object: for one service, write ({ ${name} }) or the inject list ['${name}']. ` +
    'If a compiler lowered its destructuring, a default needs inject: { name: optional(key) }.'
  );
}

/** Why a provider has the whole deps object, when its own source doesn't ask for it. */
function adviceForHiddenParameters(reader: Injectable): string | undefined {
  const info = parameterInfoOf(reader.info);
  const remedy = 'got the deps object as its argument. Give it an inject list: [] if it needs nothing.';
  if (info.isInherited) return `The class has no constructor of its own, so its base ${remedy}`;
  return info.parameters?.[0]?.rest ? `The provider has a rest parameter, so it ${remedy}` : undefined;
}

/** `reader` is the function that was given the deps object, if one was. */
export function adviseOnRead(
  error: unknown,
  reader: Injectable | undefined,
  name: string | symbol,
  isSpread: boolean,
): void {
  if (!(error instanceof ContainerError)) return;
  const isUnknownName = error.code === 'MISSING_KEY' && error.key === String(name);
  const hidden = reader?.isOpaque && (isSpread || isUnknownName) && adviceForHiddenParameters(reader);
  if (hidden) {
    addAdvice(error, hidden);
  } else if (isSpread) {
    addAdvice(error, 'Spreading the deps object asks for every name: pick those you need.');
  } else if (reader?.isOpaque && error.code === 'NOT_READY') {
    addAdvice(
      error,
      "A provider that takes deps whole can't wait: destructure them, or, if a compiler lowers destructuring, give an inject list.",
    );
  } else if (reader?.isOpaque && isUnknownName) {
    addAdvice(error, adviceForMissingKey(reader, String(name)));
  }
}

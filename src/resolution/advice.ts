// Adds to an error the likeliest reason why a read from a deps object failed.
import { ContainerError } from '../base/errors.js';
import { clip } from '../base/messages.js';
import type { Injectable } from '../providers/injectable.js';

function addAdvice(error: ContainerError, advice: string): void {
  if (error.message.includes(advice)) return;
  const message = `${error.message} ${advice}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}

function adviceForMissingKey({ info }: Injectable, key: string): string {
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

/** `reader` is the function that was given the deps object, if one was. */
export function adviseOnRead(
  error: unknown,
  reader: Injectable | undefined,
  name: string | symbol,
  isSpread: boolean,
): void {
  if (!(error instanceof ContainerError)) return;
  if (isSpread) {
    addAdvice(error, 'Spreading the deps object asks for every name: pick those you need.');
  } else if (reader?.opaque && error.code === 'NOT_READY') {
    addAdvice(
      error,
      "A provider that takes deps whole can't wait: destructure them, or, if a compiler lowers destructuring, give an inject list.",
    );
  } else if (reader?.opaque && error.code === 'MISSING_KEY' && error.key === String(name)) {
    addAdvice(error, adviceForMissingKey(reader, error.key));
  }
}

// Finds the place in the user's source from which a function was called.
import { findSourceMap } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Place } from './snapshot';

type AnyFunction = (...args: never[]) => unknown;

/** V8 gives frames as objects only to `prepareStackTrace`. A stack's text is ambiguous if a path has brackets in it. */
function frameAbove(callee: AnyFunction): NodeJS.CallSite | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_error, frames) => frames;
    Error.stackTraceLimit = 1;
    const holder: { stack?: NodeJS.CallSite[] } = {};
    Error.captureStackTrace(holder, callee);
    return holder.stack?.[0];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** Where the running call of `callee` was made. Undefined if that is in no file, as with `eval`. */
export function callSiteOf(callee: AnyFunction): Place | undefined {
  const frame = frameAbove(callee);
  const script = frame?.getFileName();
  if (!frame || !script) return undefined;
  let [source, line, column] = [script, frame.getLineNumber()! - 1, frame.getColumnNumber()! - 1];
  // The frame is a place in the compiled code, which tsx puts on one line.
  const entry = findSourceMap(script)?.findEntry(line, column);
  if (entry && 'originalSource' in entry) {
    [source, line, column] = [entry.originalSource, entry.originalLine, entry.originalColumn];
  }
  const file = source.startsWith('file:') ? fileURLToPath(source) : source;
  return isAbsolute(file) ? { file, line, column } : undefined;
}

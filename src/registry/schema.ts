import { isObject, type Key } from '../base/keys.js';
import { bullets, clip, containerError, invalidArgument, quote } from '../base/messages.js';

type Segment = PropertyKey | { readonly key: PropertyKey };
type Result = { readonly value?: unknown; readonly issues?: readonly { readonly path?: readonly Segment[] }[] };

/** The part of Standard Schema that we use. */
export interface Schema {
  readonly '~standard': { validate(value: unknown): Result | Promise<Result> };
}

/** The schema's output. An issue's own message is left out, as it may quote the value. `path` ends with the key. */
export function applySchema(schema: Schema, value: unknown, path: () => Key[]): unknown {
  const result = schema['~standard'].validate(value);
  if (!('then' in result) && !result.issues) return result.value;
  const keys = path();
  const key = keys.at(-1) as Key;
  if ('then' in result) {
    // zod turns a throw inside a refinement into a rejected promise, so the two can't be told apart here.
    result.then(undefined, () => {});
    const remedy = 'Use a synchronous one whose checks return false rather than throw, or check in init.';
    throw invalidArgument(`The schema of ${quote(key)} threw or is async`, remedy, key);
  }
  const fields = Array.from(result.issues ?? [], ({ path = [] }) =>
    clip(Array.from(path, (part) => String(isObject(part) ? part.key : part)).join('.') || '(the whole value)'),
  );
  throw containerError(
    'INVALID_VALUE',
    keys,
    `${quote(key)} fails its schema`,
    `Correct:${bullets([...new Set(fields)])}`,
  );
}

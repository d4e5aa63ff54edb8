import { rejectionOf } from '../contract/support.js';

export * from '../contract/support.js';

/** The code, the key at fault and the whole message of what an action throws or rejects with. */
export async function reportOf(action) {
  const { code, key, message } = await rejectionOf((async () => action())());
  return `${code}${key === undefined ? '' : ` at ${key}`}: ${message}`;
}

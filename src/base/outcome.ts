import type { Outcome } from './public-types.js';

export const SUCCEEDED: Outcome = /* @__PURE__ */ Object.freeze({ failed: false, error: undefined });

export function failedWith(error: unknown): Outcome {
  return { failed: true, error };
}

import { checks } from './checks.js';

/** Runs every check, and gives "ok" or the failure for each. */
export async function run(mortise) {
  const results = {};
  for (const [name, check] of Object.entries(checks)) {
    try {
      await check(mortise);
      results[name] = 'ok';
    } catch (error) {
      results[name] = `${error}\n${error?.stack}`;
    }
  }
  return results;
}

export function allowsEval() {
  try {
    return new Function('return true')();
  } catch {
    return false;
  }
}

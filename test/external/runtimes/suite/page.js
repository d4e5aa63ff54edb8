import * as mortise from './node_modules/mortise-di/dist/index.js';
import { allowsEval, run } from './run.js';

// Even an `eval` whose error was caught is reported here.
const violations = [];
globalThis.addEventListener('securitypolicyviolation', ({ blockedURI, sourceFile }) => {
  if (sourceFile.includes('mortise-di/')) violations.push(blockedURI);
});

const results = await run(mortise);
await new Promise((resolve) => setTimeout(resolve, 50));
console.log(`RESULTS ${JSON.stringify({ results, violations, allowsEval: allowsEval() })}`);

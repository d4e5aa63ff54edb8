import * as mortise from 'mortise-di';
import { run } from './run.js';

console.log(`RESULTS ${JSON.stringify({ results: await run(mortise) })}`);

import * as mortise from 'mortise-di';
import { allowsEval, run } from './run.js';

export default {
  async test() {
    console.log(`RESULTS ${JSON.stringify({ results: await run(mortise), allowsEval: allowsEval() })}`);
  },
};

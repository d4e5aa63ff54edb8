// A small HTTP shop. app/wiring.ts is the composition root; no business class imports Mortise.
import { runDemo } from './app/demo.js';

await runDemo();

// Run with `npx tsx examples/multi-tenant/main.ts`, then try `curl -X POST http://127.0.0.1:3000/acme/website`.
import { runApp } from 'mortise-di/node';
import { wiring } from './wiring.js';

const app = await runApp(wiring);
console.log('Listening on', app.resolve('server').address());

import { runApp } from 'mortise-di/node';
import { wiring } from './wiring.js';

await runApp(wiring, { stopTimeout: wiring.resolve('config').SHUTDOWN_TIMEOUT_MS });

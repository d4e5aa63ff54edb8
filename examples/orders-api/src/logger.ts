import { pino, type Logger } from 'pino';
import type { Config } from './config.js';

/** One logger for the whole app: each line asks which request, if any, is being served. */
export function createLogger(config: Config, currentRequestId: () => string | undefined): Logger {
  return pino({ level: config.LOG_LEVEL, mixin: () => ({ requestId: currentRequestId() }) });
}

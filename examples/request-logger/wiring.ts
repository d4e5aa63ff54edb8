import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, optional } from 'mortise-di';
import { Logger } from './logger.js';

// The logger stays a singleton: `ambient` looks the id up at each call, in whichever scope is active.
export const wiring = new Container({ context: new AsyncLocalStorage() })
  .strict()
  .declareScoped<{ requestId: string }>('requestId')
  .registerValue('write', (line: string) => console.log(line))
  .registerSingleton('logger', Logger, ['write', ambient(optional('requestId'))]);

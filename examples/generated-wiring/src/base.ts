import { Container } from 'mortise-di';
import type { Config, Member } from './types.js';

const config: Config = { loanDays: 21 };

export const base = new Container()
  .strict()
  .registerValue('config', config)
  .declareScoped<{ member: Member }>('member')
  // Two classes implement Notifier. The key that is named after the type chooses between them.
  .registerAlias('notifier', 'auditedNotifier');

import { Container } from 'mortise-di';
import { Signup, type Mailer, type Users } from './signup.js';

async function openUsers(): Promise<Users> {
  const emails = new Set<string>();
  return { exists: async (email) => emails.has(email), add: async (email) => void emails.add(email) };
}

function consoleMailer(): Mailer {
  return { send: async (to, subject) => console.log(`To ${to}: ${subject}`) };
}

export const wiring = new Container()
  .strict()
  .registerSingleton('users', openUsers)
  .registerSingleton('mailer', consoleMailer)
  .registerSingleton('signup', Signup, ['users', 'mailer']);

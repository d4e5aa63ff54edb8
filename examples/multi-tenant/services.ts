import { Container } from 'mortise-di';
import { billing } from './billing.js';
import { DatabaseServer } from './database.js';
import { projects } from './projects.js';

// Both features import `storage`, which is here once: they share each request's transaction.
export const services = new Container()
  .strict()
  .registerSingleton('database', () => new DatabaseServer(['acme', 'globex']))
  .import(billing)
  .import(projects);

import { Container } from 'mortise-di';
import { Database, Notes, Transaction } from './services';

export const wiring = new Container()
  .strict()
  .registerSingleton('database', () => Database.connect())
  .registerScoped('transaction', Transaction, {
    inject: ['database'],
    dispose: (transaction, { failed }) => (failed ? transaction.rollback() : transaction.commit()),
  })
  .registerScoped('notes', Notes, ['transaction']);

import type { Context } from 'aws-lambda';
import { Container } from 'mortise-di';
import { Database, Orders, Transaction } from './services';

const app = await new Container()
  .strict()
  .registerSingleton('database', () => Database.connect())
  .declareScoped<{ requestId: string }>('requestId')
  .registerScoped('transaction', Transaction, {
    inject: ['database'],
    dispose: (transaction, { failed }) => (failed ? transaction.rollback() : transaction.commit()),
  })
  .registerScoped('orders', Orders, ['transaction', 'requestId'])
  .start({ timeout: 8_000 });

export function handler(event: { item: string }, context: Context) {
  return app.withScope({ requestId: context.awsRequestId }, (scope) => scope.resolve('orders').place(event.item));
}

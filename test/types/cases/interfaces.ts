import { Container } from 'mortise-di';
import { app, config, db, is, Repo, reports, user, wiring, type Config, type Db } from './shop.js';

export interface Sender {
  send(to: string): void;
}
export declare class Smtp {
  constructor(deps: { config: Config });
  private socket: unknown;
  send(to: string): void;
  close(): void;
}
const smtp = new Container().registerSingleton('sender', Smtp);
export const sending = smtp.as<{ sender: Sender }>();
const whole = sending.registerValue('config', config);
is<Sender>()(whole.resolve('sender'));
whole.registerSingleton('a', ({ sender }) => is<Sender>()(sender));
whole.override('sender', { send() {} });
// error: 'close'
whole.override('sender', { close() {} });
// error: 'a' needs 'sender' to be of another type
whole.registerSingleton('a', (sender: Smtp) => sender, ['sender']).start();

// Needs, lifetimes and being async stay
// error: 'sender' needs 'config', which nothing registers
sending.start();
// error: 'db' is async
wiring.as<{ db: Pick<Db, 'query'> }>().resolve('db');
// error: 'orders' is scoped
app.as<{ orders: object }>().resolve('orders');
is<{ id: unknown }>()(app.as<{ user: { id: unknown } }>().createScope({ user }).resolve('user'));

// Several names, aliases, literals that widened, declared names and open containers
is<[Sender, object]>()(app.as<{ mailer: Sender; db: object }>().resolve(['mailer', 'db']));
is<Sender>()(app.registerAlias('sender', 'mailer').as<{ sender: Sender }>().resolve('sender'));
is<'dev' | 'prod'>()(new Container().registerValue('mode', 'dev').as<{ mode: 'dev' | 'prod' }>().resolve('mode'));
is<Sender>()(new Container<{ sender: Smtp }>().as<{ sender: Sender }>().resolve('sender'));
declare const plain: Container;
is<Sender>()(plain.as<{ sender: Sender }>().resolve('sender'));
is<Repo>()(reports.registerValue('db', db).as<{}>().resolve('repo'));

// error: 'sendr' is not registered
smtp.as<{ sendr: Sender }>();
// error: 'sender' doesn't fit this type.", { wanted: Db; found: Smtp; }
smtp.as<{ sender: Db }>();

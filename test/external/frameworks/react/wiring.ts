import { Container } from 'mortise-di';
import { Chat, Connection } from './services';

export const wiring = new Container()
  .strict()
  .registerSingleton('connection', () => Connection.open())
  .declareScoped<{ room: string }>('room')
  .registerScoped('chat', Chat, ['connection', 'room']);

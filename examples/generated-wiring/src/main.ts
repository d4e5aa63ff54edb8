import { wiring } from './wiring.js';

const app = await wiring.start();
try {
  await app.withScope({ member: { name: 'Ada' } }, (scope) => scope.resolve('frontDesk').borrow('Frankenstein'));
} finally {
  await app.dispose();
}

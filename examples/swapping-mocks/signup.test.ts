import { describe, it, vi } from 'vitest';
import type { Mailer } from './signup.js';
import { wiring } from './wiring.js';

// Each test forks the app's own wiring, so they share no mock and no instance, and can run at once.
describe.concurrent('signing up', () => {
  it('welcomes a new member', async ({ expect }) => {
    const send = vi.fn<Mailer['send']>();
    const app = await wiring.fork().override('mailer', { send }).start();

    expect(await app.resolve('signup').join('new@example.com')).toBe('welcomed');
    expect(send).toHaveBeenCalledExactlyOnceWith('new@example.com', 'Welcome');
    await app.dispose();
  });

  it('sends nothing to an existing member', async ({ expect }) => {
    const send = vi.fn<Mailer['send']>();
    // A mock needs only the methods that the test reaches.
    const users = { exists: vi.fn(async () => true) };
    const app = await wiring.fork().override('users', users).override('mailer', { send }).start();

    expect(await app.resolve('signup').join('new@example.com')).toBe('already a member');
    expect(send).not.toHaveBeenCalled();
    await app.dispose();
  });

  it('keeps the member when the mail fails', async ({ expect }) => {
    const send = vi.fn<Mailer['send']>().mockRejectedValue(new Error('mailbox full'));
    const app = await wiring.fork().override('mailer', { send }).start();

    await expect(app.resolve('signup').join('new@example.com')).rejects.toThrow('mailbox full');
    expect(await app.resolve('users').exists('new@example.com')).toBe(true);
    await app.dispose();
  });
});

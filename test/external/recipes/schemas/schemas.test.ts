import { type } from 'arktype';
import { Container } from 'mortise-di';
import * as v from 'valibot';
import { afterEach, describe, expect, expectTypeOf, it, vi } from 'vitest';
import { z } from 'zod';
import * as arktype from './arktype.js';
import * as valibot from './valibot.js';
import * as zod from './zod.js';

afterEach(() => vi.unstubAllEnvs());

function thrownBy(action: () => unknown): Error {
  try {
    action();
  } catch (error) {
    if (error instanceof Error) return error;
  }
  throw new Error('No error was thrown.');
}

const libraries = [
  {
    name: 'zod',
    config: () => zod.wiring.fork().resolve('config'),
    nested: z.object({ db: z.object({ port: z.number() }) }),
  },
  {
    name: 'valibot',
    config: () => valibot.wiring.fork().resolve('config'),
    nested: v.object({ db: v.object({ port: v.number() }) }),
  },
  { name: 'arktype', config: () => arktype.wiring.fork().resolve('config'), nested: type({ db: { port: 'number' } }) },
];

describe.each(libraries)('a schema from $name', ({ config, nested }) => {
  it('gives its output as the service, with its type', () => {
    vi.stubEnv('PORT', '8080');
    expect(config().PORT).toBe(8080);
    expectTypeOf(config().PORT).toEqualTypeOf<number>();
  });

  it('names the bad field and not its value', () => {
    vi.stubEnv('PORT', 'hunter2');
    const error = thrownBy(config);
    expect(error).toMatchObject({ code: 'INVALID_VALUE', key: 'config', message: expect.stringContaining('PORT') });
    expect(error.message).not.toContain('hunter2');
  });

  it('checks a value when it is registered, and gives the whole path', () => {
    const error = thrownBy(() =>
      new Container().registerValue('config', { db: { port: 'hunter2' } }, { schema: nested }),
    );
    expect(error).toMatchObject({ code: 'INVALID_VALUE', message: expect.stringContaining('db.port') });
    expect(error.message).not.toContain('hunter2');
  });
});

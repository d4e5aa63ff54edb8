// What users of @shirudo/kizuna rely on.
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { Container, token } from 'mortise-di';
import { expect, expectTypeOf, it } from 'vitest';

interface Rates {
  perNight(): number;
}

class WinterRates implements Rates {
  perNight(): number {
    return 70;
  }
}

class Quote {
  constructor(
    private readonly rates: Rates,
    private readonly nights: number,
  ) {}

  total(): number {
    return this.rates.perNight() * this.nights;
  }
}

class Pool {
  open = true;

  dispose(): void {
    this.open = false;
  }
}

it('infers every type along a chain, primitives and functions included', () => {
  const app = new Container()
    .registerSingleton('rates', WinterRates)
    .registerSingleton('nights', () => 3)
    .registerSingleton('format', () => (amount: number) => `€${amount}`)
    .registerTransient('quote', Quote, ['rates', 'nights']);

  expectTypeOf(app.resolve('quote')).toEqualTypeOf<Quote>();
  expectTypeOf(app.resolve('nights')).toEqualTypeOf<number>();
  expect(app.resolve('format')(app.resolve('quote').total())).toBe('€210');
});

it('registers an implementation as an interface', () => {
  const RATES = token<Rates>('rates');
  const rates = new Container().registerSingleton(RATES, WinterRates).resolve(RATES);

  expectTypeOf(rates).toEqualTypeOf<Rates>();
  expect(rates.perNight()).toBe(70);
});

it('validates the wiring, parameter names included', () => {
  const app = new Container()
    .registerValue('checkIn', 14)
    .registerValue('checkOut', 11)
    .registerSingleton('gap', (checkIn: number, checkOut: number) => checkIn - checkOut, ['checkOut', 'checkIn'])
    .registerSingleton('quote', Quote, ['rates', 'checkIn']);

  expect(new Set(app.validate().map(({ code, path }) => `${path[0]}: ${code}`))).toEqual(
    new Set(['gap: PARAMETER_MISMATCH', 'quote: MISSING_KEY']),
  );
});

it('counts and clears', () => {
  const app = new Container().registerSingleton('rates', WinterRates).registerValue('nights', 3);

  expect(app.size).toBe(2);
  expect(app.clear().size).toBe(0);
});

it('gives each transaction a scope with its own instances, and disposes of it', async () => {
  const endings: string[] = [];
  const app = new Container()
    .declareScoped<{ room: number }>('room')
    .registerScoped('booking', ({ room }) => ({ room }), {
      dispose: ({ room }, { failed }) => void endings.push(`${failed ? 'roll back' : 'commit'} ${room}`),
    });
  const book = (room: number) =>
    app.withScope({ room }, (scope) => {
      if (scope.resolve('booking').room === 13) throw new Error('No such room.');
    });

  await book(12);
  await expect(book(13)).rejects.toThrow('No such room.');
  expect(endings).toEqual(['commit 12', 'roll back 13']);
});

it('lets a container for one domain borrow shared services without closing them', async () => {
  const shared = new Container().registerSingleton('pool', Pool);
  const bookings = new Container()
    .registerSingleton('pool', () => shared.resolve('pool'), { dispose: false })
    .registerSingleton('ownPool', Pool);
  const [pool, ownPool] = bookings.resolve(['pool', 'ownPool']);

  await bookings.dispose();
  expect([pool.open, ownPool.open]).toEqual([true, false]);
  await shared.dispose();
  expect(pool.open).toBe(false);
});

it('runs where code generation is forbidden, as on edge runtimes', () => {
  const bundle = readFileSync(new URL('../../dist/index.cjs', import.meta.url), 'utf8');
  const program = `
    const hotel = new module.exports.Container().registerValue('rate', 70).registerTransient('quote', ({ rate }) => rate * 3);
    [1, 2, 3].map(() => hotel.resolve('quote')).join()`;
  const exports = {};
  const options = { contextCodeGeneration: { strings: false, wasm: false } };

  expect(runInNewContext(`${bundle};${program}`, { exports, module: { exports } }, options)).toBe('210,210,210');
});

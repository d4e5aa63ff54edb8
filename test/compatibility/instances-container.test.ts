// What users of instances-container rely on.
import { Container, literal } from 'mortise-di';
import { expect, it } from 'vitest';

class Engine {
  readonly fuel = 'diesel';
}

class Ferry {
  constructor(
    readonly engine: Engine,
    readonly seats: number,
  ) {}
}

class Route {
  readonly summary: string;

  constructor({ boat, port }: { boat: Ferry; port: string }) {
    this.summary = `${boat.seats} seats to ${port}`;
  }
}

it('takes classes as data, many at the start and one later, under their own name or a custom key', () => {
  const app = new Container<{ Engine: Engine }>()
    .register([{ provider: Engine }, { key: 'spare', provider: Engine }])
    .register({ key: 'ferry', provider: Ferry, inject: [Engine, literal(40)] });

  expect(app.resolve('ferry').engine).toBe(app.resolve('Engine'));
  expect(app.resolve('spare')).toBeInstanceOf(Engine);
  expect(app.resolve('spare')).not.toBe(app.resolve(Engine));
});

it('builds a function-style constructor', () => {
  function Ticket(this: { price: number }, price: number) {
    this.price = price;
  }
  const app = new Container().register({ key: 'ticket', provider: Ticket, inject: [literal(12)] });

  expect(app.resolve('ticket')).toBeInstanceOf(Ticket);
  expect(app.resolve('ticket')).toEqual({ price: 12 });
});

it('fills positional and destructured parameters with fixed values or services', () => {
  const app = new Container().register([
    { key: 'engine', provider: Engine },
    { key: 'ferry', provider: Ferry, inject: ['engine', literal(40)] },
    { key: 'route', provider: Route, inject: { boat: 'ferry', port: literal('Oban') } },
  ]);

  expect(app.resolve('ferry').engine.fuel).toBe('diesel');
  expect(app.resolve('route').summary).toBe('40 seats to Oban');
});

it('builds singletons on first use, and drops one or all', async () => {
  let builds = 0;
  const app = new Container().registerSingleton('tide', () => ++builds).registerSingleton('wind', () => ++builds);
  expect(builds).toBe(0);
  expect(app.resolve(['tide', 'wind', 'tide'])).toEqual([1, 2, 1]);

  await app.release('tide');
  expect(app.resolve(['tide', 'wind'])).toEqual([3, 2]);

  await app.release();
  expect(app.resolve(['tide', 'wind'])).toEqual([4, 5]);
});

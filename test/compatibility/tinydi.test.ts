// What users of @drepkovsky/tinydi rely on.
import { Container, token } from 'mortise-di';
import { expect, it } from 'vitest';

interface Forecast {
  tomorrow(): string;
}

const FORECAST = token<Forecast>(Symbol('forecast'));
const CITY = token<string>('city');
const sunny = (): Forecast => ({ tomorrow: () => 'sun' });

it('resolves typed handles and typed names, several in one call', () => {
  const app = new Container().registerSingleton(FORECAST, sunny).registerValue('city', 'Porto');

  const [forecast, city] = app.resolve([FORECAST, CITY]);
  expect(`${forecast.tomorrow()} in ${city.toUpperCase()}`).toBe('sun in PORTO');
});

it('awaits async factories', async () => {
  const app = new Container().registerSingleton(FORECAST, async () => sunny());

  expect((await app.resolveAsync(FORECAST)).tomorrow()).toBe('sun');
});

it('hands a factory the container', async () => {
  const app = new Container()
    .registerSingleton(FORECAST, async () => sunny())
    .registerSingleton('advice', async ({ container }) => {
      const forecast = await container.resolveAsync(FORECAST);
      return `Dress for ${forecast.tomorrow()}.`;
    });

  expect(await app.resolveAsync('advice')).toBe('Dress for sun.');
});

it('keeps a mock that was set before the real registration', () => {
  const app = new Container().override(FORECAST, { tomorrow: () => 'hail' }).registerSingleton(FORECAST, sunny);

  expect(app.resolve(FORECAST).tomorrow()).toBe('hail');
  expect(app.restore(FORECAST).resolve(FORECAST).tomorrow()).toBe('sun');
});

it('clears instances', async () => {
  const app = new Container().registerSingleton(FORECAST, sunny);
  const first = app.resolve(FORECAST);

  await app.release();
  expect(app.resolve(FORECAST)).not.toBe(first);
});

it('can be subclassed', () => {
  class WeatherApp extends Container {
    constructor() {
      super();
      this.registerSingleton(FORECAST, sunny);
    }

    outlook(): string {
      return this.resolve(FORECAST).tomorrow();
    }
  }

  expect(new WeatherApp().outlook()).toBe('sun');
  expect(new WeatherApp().fork().outlook()).toBe('sun');
});

// What users of @t-bowersox/container rely on.
import { Container, ContainerError, literal } from 'mortise-di';
import { expect, it, vi } from 'vitest';

class Sensor {
  read(): number {
    return 31;
  }
}

class Alarm {
  constructor(
    private readonly sensor: Sensor,
    private readonly limit = Infinity,
    private readonly ring?: (reading: number) => void,
  ) {}

  check(): void {
    if (this.sensor.read() > this.limit) this.ring?.(this.sensor.read());
  }
}

it('chains classes as keys, built-ins too, shared or new each time', () => {
  const app = new Container().registerSingleton(Sensor).registerSingleton(Map).registerTransient(Date);

  expect(app.resolve(Sensor)).toBe(app.resolve(Sensor));
  expect(app.resolve(Map).size).toBe(0);
  expect(app.resolve(Date).getTime()).toBeGreaterThan(0);
  expect(app.resolve(Date)).not.toBe(app.resolve(Date));
});

it('mixes classes, primitives and callbacks as arguments', () => {
  const ring = vi.fn<(reading: number) => void>();
  const app = new Container().registerSingleton(Sensor).registerSingleton(Alarm, [Sensor, literal(30), literal(ring)]);

  app.resolve(Alarm).check();
  expect(ring).toHaveBeenCalledExactlyOnceWith(31);
});

it('adds arguments afterwards', () => {
  const ring = vi.fn<(reading: number) => void>();
  const app = new Container().registerSingleton(Sensor).registerSingleton(Alarm, [Sensor]);
  app.resolve(Alarm).check();

  app.rewire(Alarm, (list) => [...list, literal(20), literal(ring)]);
  app.resolve(Alarm).check();
  expect(ring).toHaveBeenCalledExactlyOnceWith(31);
});

it('tells what it has, deletes it, and fails with one error class', () => {
  const app = new Container().registerSingleton(Sensor);
  expect([app.has(Sensor), app.has(Alarm)]).toEqual([true, false]);
  expect(() => app.registerSingleton(Sensor)).toThrow(ContainerError);

  app.remove(Sensor);
  expect(app.has(Sensor)).toBe(false);
  expect(() => app.resolve(Sensor)).toThrow(ContainerError);
});

// What users of @vitalyrudenko/dependency-registry rely on.
import { Container } from 'mortise-di';
import { expect, it } from 'vitest';

class Kiln {
  constructor(readonly degrees: number) {}
}

class Pot {
  constructor(
    readonly shape: string,
    readonly degrees = 0,
  ) {}
}

interface PotFactory {
  create(shape: string): Pot;
}

class Shelf {
  readonly pots: Pot[];

  constructor(potFactory: PotFactory, shapes: string[]) {
    this.pots = shapes.map((shape) => potFactory.create(shape));
  }
}

class Studio {
  readonly label: string;

  constructor({ glaze, kiln }: { glaze: string; kiln: Kiln }) {
    this.label = `${glaze} at ${kiln.degrees}`;
  }
}

it('holds values, and instances named after their class or by hand', () => {
  const app = new Container<{ kiln: Kiln }>()
    .registerValue('glaze', 'celadon')
    .registerInstance(new Kiln(1200))
    .registerInstance('spareKiln', new Kiln(900));

  const { glaze, kiln, spareKiln } = app.export();
  expect([glaze, kiln.degrees, spareKiln.degrees]).toEqual(['celadon', 1200, 900]);
  expect(app.resolve(Kiln)).toBe(kiln);
});

it('names a factory after its class', () => {
  const app = new Container<{ potFactory: PotFactory }>().registerFactory(Pot);

  expect(app.export().potFactory.create('bowl')).toStrictEqual(new Pot('bowl'));
});

it('gives a factory both deps and run-time arguments', () => {
  const app = new Container<{ kiln: Kiln; potFactory: PotFactory }>();
  app.registerInstance(new Kiln(1200));
  app.registerFactory(Pot, ({ kiln }, shape: string) => new Pot(shape, kiln.degrees));

  expect(app.export().potFactory.create('vase')).toStrictEqual(new Pot('vase', 1200));
});

it('nests factories, so that no class passes on what only its children need', () => {
  const app = new Container()
    .registerInstance('kiln', new Kiln(1200))
    .registerFactory('potFactory', ({ kiln }, shape: string) => new Pot(shape, kiln.degrees))
    .registerFactory('shelfFactory', ({ potFactory }, shapes: string[]) => new Shelf(potFactory, shapes))
    .registerFactory('roomFactory', ({ shelfFactory }, plan: string[][]) =>
      plan.map((row) => shelfFactory.create(row)),
    );

  const room = app.resolve('roomFactory').create([['cup'], ['jug']]);
  expect(room.map(({ pots }) => pots)).toEqual([[new Pot('cup', 1200)], [new Pot('jug', 1200)]]);
});

it('hands export() to a constructor', () => {
  const app = new Container().registerValue('glaze', 'celadon').registerInstance('kiln', new Kiln(1200));

  expect(new Studio(app.export()).label).toBe('celadon at 1200');
});

it("lets an imported factory use the importer's services", () => {
  const pottery = new Container().registerFactory(
    'potFactory',
    ({ kiln }: { kiln: Kiln }, shape: string) => new Pot(shape, kiln.degrees),
  );
  const app = new Container().registerInstance('kiln', new Kiln(900)).import(pottery);

  expect(app.export().potFactory.create('mug').degrees).toBe(900);
});

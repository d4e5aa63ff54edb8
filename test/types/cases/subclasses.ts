import { Container, type Resolver, type ScopeOf } from 'mortise-di';
import { Audit, awaited, config, is, Mailer, user, wiring, type Db, type User } from './shop.js';

export class App extends Container<{ db: Db }> {
  private calls = 0;
  rows() {
    return this.resolve('db').query(String(this.calls++));
  }
  withConfig() {
    return this.registerValue('config', config).registerSingleton('mailer', Mailer, ['config']);
  }
  override dispose() {
    return super.dispose();
  }
}

// A chain keeps the subclass's members, and goes on learning names.
export const chained = new App()
  .registerValue('n', 1)
  .registerSingleton('m', ({ n }) => n + 1)
  .declareScoped<{ user: User }>('user');
is<string[]>()(chained.rows());
is<number>()(chained.resolve('m'));
is<number>()(chained.export().m);
is<string[]>()(awaited(chained.fork().override('n', 2).start()).createScope({ user }).rows());
is<Promise<string[]>>()(chained.withScope((scope) => scope.rows()));
is<Mailer>()(new App().withConfig().resolve('mailer'));
is<string[]>()(new App().withConfig().rows());
export const asApp: App = chained;
export const asContainer: Container = chained;
export const asResolver: Resolver<{ db: Db; n: number }> = chained;
is<number>()(wiring.import(chained).resolve('m'));
declare const scope: ScopeOf<typeof chained>;
is<string[]>()(scope.rows());
// error: '"mm"' is not assignable
chained.resolve('mm');
// error: singleton 'audit' needs 'user', which is scoped
chained.registerSingleton('audit', Audit).start();

// One that declares nothing may have registered anything in its constructor.
export class Preset extends Container {
  constructor() {
    super();
    this.registerValue('config', config).registerSingleton('url', ({ config }) => config.dbUrl);
  }
  async boot() {
    return (await this.start()).resolve('url');
  }
  override async start(): Promise<any> {
    return super.start();
  }
  override resolve(dependency: any): any {
    return super.resolve(dependency);
  }
  override registerSingleton(...args: [any, any]): any {
    return super.registerSingleton(...args);
  }
}
new Preset().registerValue('n', 1).resolve('url');
new Preset().registerValue('n', 1).boot();

export class Generic<Services> extends Container<Services> {
  count() {
    return this.size;
  }
}
is<Db>()(new Generic<{ db: Db }>().registerValue('n', 1).resolve('db'));

// Inside the class too, however long the chain
export class Long extends Container {
  ready() {
    return true;
  }
  wire() {
    return this.registerValue('n0', 0)
      .registerValue('n1', 1)
      .registerValue('n2', 2)
      .registerValue('n3', 3)
      .registerValue('n4', 4)
      .registerValue('n5', 5)
      .registerValue('n6', 6)
      .registerValue('n7', 7)
      .registerValue('n8', 8)
      .registerValue('n9', 9)
      .registerValue('n10', 10)
      .registerValue('n11', 11)
      .registerValue('n12', 12)
      .registerValue('n13', 13)
      .registerValue('n14', 14)
      .registerValue('n15', 15)
      .registerValue('n16', 16)
      .registerValue('n17', 17)
      .registerValue('n18', 18)
      .registerValue('n19', 19)
      .registerValue('n20', 20)
      .registerValue('n21', 21)
      .registerValue('n22', 22)
      .registerValue('n23', 23)
      .registerValue('n24', 24)
      .registerValue('n25', 25)
      .registerValue('n26', 26)
      .registerValue('n27', 27)
      .registerValue('n28', 28)
      .registerValue('n29', 29)
      .registerValue('n30', 30)
      .registerValue('n31', 31)
      .registerValue('n32', 32)
      .registerValue('n33', 33)
      .registerValue('n34', 34)
      .registerValue('n35', 35)
      .registerValue('n36', 36)
      .registerValue('n37', 37)
      .registerValue('n38', 38)
      .registerValue('n39', 39)
      .registerSingleton('last', ({ n0, n39 }) => n0 + n39);
  }
  check() {
    return this.wire().registerValue('a', 1).ready();
  }
}
is<number>()(new Long().wire().resolve('last'));

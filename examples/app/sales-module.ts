import { Container } from 'mortise-di';
import { Catalog } from './catalog.js';
import { Sale, type SaleDeps } from './sale.js';

/** Needs `config` and `journal` from whichever container imports it. */
export const salesModule = new Container()
  .registerSingleton('catalog', Catalog)
  .registerFactory(
    'saleFactory',
    ({ catalog, journal }: SaleDeps, item: string) => new Sale({ catalog, journal }, item),
  );

// The application that every server runs: two singletons, and for each request an id and three scoped services.

export const counts = { disposed: 0 };

export class Config {
  currency = 'EUR';
}

export class Database {
  prices = new Map([['chisel', 2400]]);
}

export class UnitOfWork {
  constructor(database, requestId) {
    this.database = database;
    this.requestId = requestId;
  }

  close() {
    counts.disposed++;
  }
}

export class Products {
  constructor(unitOfWork) {
    this.unitOfWork = unitOfWork;
  }

  async priceOf(sku) {
    return this.unitOfWork.database.prices.get(sku);
  }
}

export class Quotes {
  constructor(products, config, requestId) {
    this.products = products;
    this.config = config;
    this.requestId = requestId;
  }

  async quote(sku) {
    return { sku, cents: await this.products.priceOf(sku), currency: this.config.currency, requestId: this.requestId };
  }
}

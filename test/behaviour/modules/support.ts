import { Container } from 'mortise-di';

/** A module that keeps `repo` private, and exposes `service`, which gives `{ repo }` unless a provider is given. */
export const featureModule = (name, service, provider = [({ repo }) => ({ repo })], register = 'registerSingleton') =>
  new Container({ name })
    .registerSingleton('repo', () => `${name} repo`)
    [register](service, ...provider)
    .expose(service);

/** Two modules that each own a `repo`, in an app that has a third. */
export function shop() {
  const billing = featureModule('billing', 'invoices');
  const shipping = featureModule('shipping', 'parcels');
  const app = new Container().registerValue('repo', 'app repo').import(billing).import(shipping);
  return { app, billing, shipping };
}

/** The `repo` that billing, shipping and the app each get. */
export const reposOf = (app) => [app.resolve('invoices').repo, app.resolve('parcels').repo, app.resolve('repo')];

export const REAL_REPOS = ['billing repo', 'shipping repo', 'app repo'];

import { Container } from 'mortise-di';
import { billing } from './billing.js';
import { shipping } from './shipping.js';

// Both modules bring the same registration of `db`, so the app has one database.
export const wiring = new Container().strict().import(billing).import(shipping);

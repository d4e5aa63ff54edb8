import { type } from 'arktype';
import { Container } from 'mortise-di';

const schema = type({ PORT: 'string.integer.parse' });
export const wiring = new Container().registerSingleton('config', () => process.env, { schema });

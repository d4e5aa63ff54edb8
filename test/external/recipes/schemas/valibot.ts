import { Container } from 'mortise-di';
import * as v from 'valibot';

const schema = v.object({ PORT: v.pipe(v.string(), v.toNumber(), v.integer()) });
export const wiring = new Container().registerSingleton('config', () => process.env, { schema });

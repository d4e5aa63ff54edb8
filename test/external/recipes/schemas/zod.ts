import { Container } from 'mortise-di';
import { z } from 'zod';

const schema = z.object({ PORT: z.coerce.number().int() });
export const wiring = new Container().registerSingleton('config', () => process.env, { schema });

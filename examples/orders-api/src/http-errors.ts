import { ContainerError } from 'mortise-di';
import { z } from 'zod';
import { Refusal } from './refusal.js';

const duplicateReference = z.object({ constraint: z.literal('one_order_per_reference') });
const fastifyRefusal = z.object({ statusCode: z.int().min(400).max(499), message: z.string() });

/** What the client may be told about an error; nothing, when the fault is ours. */
export function toRefusal(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof z.ZodError) return new Refusal(400, z.prettifyError(error));
  // COMMIT runs in a disposer, so its error arrives wrapped.
  if (error instanceof ContainerError && error.code === 'DISPOSE_FAILED') return toRefusal(error.errors[0]);
  if (duplicateReference.safeParse(error).success) return new Refusal(409, 'An order already has that reference.');
  const { data } = fastifyRefusal.safeParse(error);
  return data && new Refusal(data.statusCode, data.message);
}

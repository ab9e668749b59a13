import { z } from 'zod/mini';

/** A setting that a file spells wrongly counts as absent. */
export function lenient<Type extends z.ZodMiniType>(type: Type) {
  return z.catch(z.optional(type), undefined);
}

export const long = process.env.MORTISE_LONG === '1';
export const seed = Number(process.env.MORTISE_SEED ?? 1);

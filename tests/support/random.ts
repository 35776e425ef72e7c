// The seed and the scale of random tests. Both are fixed in CI; a long run sets them.
export const SEED = Number(process.env.NIMQ_TEST_SEED ?? 1);
export const SCALE = Number(process.env.NIMQ_TEST_SCALE ?? 1);

export const runs = (count: number) => ({ seed: SEED, numRuns: Math.ceil(count * SCALE) });

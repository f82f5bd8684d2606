const TRIAL_SECONDS = 0.15;

/** The least time that `work` takes on this thread, in at least two tries. */
export function bestSeconds(work: () => unknown): number {
  const start = performance.now();
  let best = Number.POSITIVE_INFINITY;
  for (let round = 0; round < 2 || performance.now() - start < 1000 * TRIAL_SECONDS; round++) {
    const before = performance.now();
    work();
    best = Math.min(best, (performance.now() - before) / 1000);
  }
  return best;
}

const MAX_LEVEL = 63;
/** The error has shallow local minima, so every so many levels are tried before the search closes in. */
const COARSE_STEP = 8;

/**
 * The filter level with the least error, the lowest of equals. The search is the same for every filter and starts
 * from no guess, so that it favours none.
 */
export function bestFilterLevel(errorAt: (level: number) => number): number {
  const errors = new Map<number, number>();
  let best = 0;
  const attempt = (level: number): void => {
    if (level < 0 || level > MAX_LEVEL || errors.has(level)) return;
    const error = errorAt(level);
    errors.set(level, error);
    if (error < errors.get(best)! || (error === errors.get(best) && level < best)) best = level;
  };
  for (let level = 0; level <= MAX_LEVEL + 1 && level <= best + 2 * COARSE_STEP; level += COARSE_STEP) {
    attempt(Math.min(level, MAX_LEVEL));
  }
  for (let step = COARSE_STEP / 2; step >= 1; step /= 2) [best - step, best + step].forEach(attempt);
  return best;
}

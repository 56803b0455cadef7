export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The upper median; 0 of nothing. */
export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

/** Of the mean. Null for a single value. */
export function standardError(values: readonly number[]): number | null {
  if (values.length < 2) return null;
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** The chance that Student's t lies within ±t, by the finite series for whole degrees of freedom. */
function centralShare(t: number, freedom: number): number {
  const angle = Math.atan(t / Math.sqrt(freedom)), cosine = Math.cos(angle), isOdd = freedom % 2 === 1;
  let sum = 0;
  for (let power = freedom % 2, term = isOdd ? cosine : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= cosine ** 2 * (power + 1) / (power + 2);
  }
  return isOdd ? 2 / Math.PI * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** Student's 95% confidence interval of the mean of independent values. Null for a single one. */
export function interval(values: readonly number[]): [low: number, high: number] | null {
  const error = standardError(values);
  if (error === null) return null;
  let [below, above] = [0, 16];
  while (above - below > 1e-9) {
    const t = (below + above) / 2;
    if (centralShare(t, values.length - 1) < 0.95) below = t;
    else above = t;
  }
  return [mean(values) - above * error, mean(values) + above * error];
}

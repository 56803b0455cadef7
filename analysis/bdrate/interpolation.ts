/** The mean of a curve through points whose x rises strictly, by each method that BD figures are quoted with. */

export const BD_METHODS = ["pchip", "cubic", "akima"] as const;
export type BdMethod = typeof BD_METHODS[number];

/** A curve is looked at in this many pieces for a fall. */
const SLICES = 64;

/** Integral from `from` to `to` of the polynomial with these coefficients, the constant first. */
function integratePolynomial(coefficients: number[], from: number, to: number): number {
  return coefficients.reduce((sum, c, power) => sum + c * (to ** (power + 1) - from ** (power + 1)) / (power + 1), 0);
}

function secants(x: number[], y: number[]): number[] {
  return x.slice(1).map((_, i) => (y[i + 1] - y[i]) / (x[i + 1] - x[i]));
}

/** Weighted harmonic means of the secants, and a three-point estimate at each end. The curve must rise. */
function pchipSlopes(x: number[], y: number[]): number[] {
  const m = secants(x, y);
  const h = m.map((_, i) => x[i + 1] - x[i]);
  const end = (near: number, far: number): number =>
    Math.max(0, ((2 * h[near] + h[far]) * m[near] - h[near] * m[far]) / (h[near] + h[far]));
  return x.map((_, i) => {
    if (i === 0) return end(0, 1);
    if (i === m.length) return end(i - 1, i - 2);
    const [before, after] = [2 * h[i] + h[i - 1], h[i] + 2 * h[i - 1]];
    return (before + after) / (before / m[i - 1] + after / m[i]);
  });
}

/** Akima's slopes: each neighbouring secant weighs as much as the curve bends on the other side. */
function akimaSlopes(x: number[], y: number[]): number[] {
  const m = secants(x, y);
  for (let extra = 0; extra < 2; extra++) {
    m.unshift(2 * m[0] - m[1]);
    m.push(2 * m.at(-1)! - m.at(-2)!);
  }
  const negligible = 1e-12 * Math.max(...m.map(Math.abs));
  return x.map((_, i) => {
    const [bendBefore, bendAfter] = [Math.abs(m[i + 1] - m[i]), Math.abs(m[i + 3] - m[i + 2])];
    if (bendBefore + bendAfter <= negligible) return (m[i + 1] + m[i + 2]) / 2;
    return (bendAfter * m[i + 1] + bendBefore * m[i + 2]) / (bendBefore + bendAfter);
  });
}

function integrateHermite(x: number[], y: number[], slopes: number[], from: number, to: number): number {
  return secants(x, y).reduce((sum, secant, i) => {
    const width = x[i + 1] - x[i];
    const square = (3 * secant - 2 * slopes[i] - slopes[i + 1]) / width;
    const cube = (slopes[i] + slopes[i + 1] - 2 * secant) / width ** 2;
    const within = (at: number): number => Math.min(width, Math.max(0, at - x[i]));
    return sum + integratePolynomial([y[i], slopes[i], square, cube], within(from), within(to));
  }, 0);
}

/** Least squares, by the normal equations. They are well conditioned only for x near -1..1. */
function fitCubic(x: number[], y: number[]): number[] {
  const powers = [0, 1, 2, 3];
  const rows = powers.map((row) => [
    ...powers.map((column) => x.reduce((sum, value) => sum + value ** (row + column), 0)),
    x.reduce((sum, value, i) => sum + value ** row * y[i], 0),
  ]);
  for (const pivot of powers) {
    for (const row of powers.filter((row) => row !== pivot)) {
      const factor = rows[row][pivot] / rows[pivot][pivot];
      rows[row] = rows[row].map((value, column) => value - factor * rows[pivot][column]);
    }
  }
  return rows.map((row, power) => row[powers.length] / row[power]);
}

/** The mean of y for x between `from` and `to`, which lie inside the points' range. */
export function curveMean(method: BdMethod, x: number[], y: number[], from: number, to: number): number {
  if (method === "cubic") {
    const centred = (value: number): number => 2 * (value - x[0]) / (x.at(-1)! - x[0]) - 1;
    return integratePolynomial(fitCubic(x.map(centred), y), centred(from), centred(to)) / (centred(to) - centred(from));
  }
  const line = secants(x, y)[0];
  const slopes = x.length === 2 ? [line, line] : method === "pchip" ? pchipSlopes(x, y) : akimaSlopes(x, y);
  return integrateHermite(x, y, slopes, from, to) / (to - from);
}

/** Whether the curve falls anywhere between `from` and `to`, though its points rise. PCHIP's never does. */
export function curveFalls(method: BdMethod, x: number[], y: number[], from: number, to: number): boolean {
  if (method === "pchip") return false;
  const at = (slice: number): number => from + (to - from) * slice / SLICES;
  const means = Array.from({ length: SLICES }, (_, slice) => curveMean(method, x, y, at(slice), at(slice + 1)));
  return means.some((mean, slice) => mean < means[slice - 1]);
}

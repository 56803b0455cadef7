/** What readers of Y4M hold in an `int`. Only a damaged header states more. */
const MAX_TERM = 2 ** 31 - 1;

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** A ratio of positive integers in lowest terms; undefined if either is zero or stays absurdly large. */
export function reduceFraction(numerator: number, denominator: number): [number, number] | undefined {
  if (!(numerator > 0 && denominator > 0)) return undefined;
  const divisor = greatestCommonDivisor(numerator, denominator);
  if (Math.max(numerator, denominator) / divisor > MAX_TERM) return undefined;
  return [numerator / divisor, denominator / divisor];
}

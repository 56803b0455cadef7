/**
 * The one-dimensional inverse transforms (VP9 specification, section 8.7.1) as lists of steps that work in place, so
 * that one short shader runs them all. Angles are in 64ths of a half turn.
 */

import { reverseBits } from "../common/reverse_bits.ts";

export const NETWORK = {
  // A step starts with a word that has its kind in the low 4 bits, and above that 5 bits for each value it works on.
  STEP_FIRST_VALUE: 4,
  /** The sum and the difference of two values. */
  STEP_ADD: 0,
  /** Two values times the 2x2 matrix that follows, in 14-bit fixed point. */
  STEP_ROTATE: 1,
  /** The same for four. */
  STEP_MIX: 2,
  STEP_WALSH_HADAMARD: 3,
  STEP_END: 4,
  // The table starts with where each network starts, by size and then DCT, ADST or lossless.
  NETWORKS_PER_SIZE: 4,
  NETWORK_ADST: 1,
  NETWORK_LOSSLESS: 2,
} as const;

const SINPI = [0, 5283, 9929, 13377, 15212];

interface Network {
  steps: number[];
  /** Where each output ends up. One that is still to be negated is stored as its complement. */
  outputs: number[];
}

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

function step(kind: number, values: number[], matrix: number[][] = []): number[] {
  const head = values.reduce((word, value, index) => word | value << (NETWORK.STEP_FIRST_VALUE + 5 * index), kind);
  return [head, ...matrix.flat()];
}

/** The weights of a cos(angle) + b sin(angle). */
function turn(angle: number): number[] {
  return [Math.cos, Math.sin].map((wave) => Math.round(16384 * wave(angle * Math.PI / 64)));
}

/** Section 8.7.1.3. The standard first reorders the inputs; here its indices are reordered instead. */
function dct(log2: number): Network {
  const outputs = range(1 << log2).map((index) => reverseBits(index, log2));
  const steps: number[] = [];
  const rotate = (a: number, b: number, angle: number, flips: boolean): void => {
    const rows = [turn(-angle), turn(32 - angle)];
    steps.push(...step(NETWORK.STEP_ROTATE, [outputs[a], outputs[b]], flips ? rows.reverse() : rows));
  };
  const add = (a: number, b: number, flips = 0): void => {
    steps.push(...step(NETWORK.STEP_ADD, flips ? [outputs[b], outputs[a]] : [outputs[a], outputs[b]]));
  };
  rotate(0, 1, 16, true);
  for (let n = 2; n <= log2; n++) {
    const whole = 1 << n, half = whole >> 1, quarter = whole >> 2, eighth = whole >> 3;
    for (const i of range(quarter)) rotate(half + i, whole - 1 - i, 32 - reverseBits(half + i, 5), false);
    for (const i of range(2 * eighth)) add(half + 2 * i, half + 2 * i + 1, i & 1);
    if (n === 5) {
      for (const j of range(2)) {
        for (const i of range(2)) rotate(30 - 8 * j - 4 * i, 17 + 8 * j + 4 * i, 28 - 16 * i + 56 * j, true);
      }
      for (const j of range(4)) for (const i of range(2)) add(16 + 4 * j + i, 19 + 4 * j - i, j & 1);
    }
    if (n >= 4) {
      for (const j of range(2)) {
        for (const i of range(n - 3)) {
          rotate(whole - n + 2 - i - quarter * j, half + n - 3 + i + quarter * j, 24 + 48 * j, true);
        }
      }
      for (const j of range(2)) {
        for (const i of range(eighth)) add(half + quarter * j + i, half + quarter * (j + 1) - 1 - i, j);
      }
    }
    for (const i of range(eighth)) rotate(whole - eighth - 1 - i, half + eighth + i, 16, true);
    for (const i of range(half)) add(i, whole - 1 - i);
  }
  return { steps, outputs };
}

function adst4(): Network {
  const [, s1, s2, s3, s4] = SINPI;
  const matrix = [[s1, s3, s4, s2], [s2, s3, -s1, -s4], [s3, 0, -s3, s3], [s4, -s3, s2, -s1]];
  return { steps: step(NETWORK.STEP_MIX, range(4), matrix), outputs: range(4) };
}

/** Sections 8.7.1.7 and 8.7.1.8, for 8 and 16 points. */
function adst(size: number): Network {
  const at = range(size).map((index) => index % 2 === 0 ? size - 1 - index : index - 1);
  const steps: number[] = [];
  /** Rotates two pairs, and rounds only their sums and differences. */
  const cross = (low: number, high: number, angle: number, other: number): void => {
    const rows = [1, -1].flatMap((sign) =>
      [0, -32].map((by) => [...turn(angle + by), ...turn(other + by).map((w) => sign * w)])
    );
    steps.push(...step(NETWORK.STEP_MIX, [at[low], at[low + 1], at[high], at[high + 1]], rows));
  };
  for (let low = 0; low < size / 2; low += 2) {
    const angle = (2 * low + 1) * 16 / size;
    cross(low, low + size / 2, angle, angle + 16);
  }
  for (let group = size; group >= 8; group /= 2) {
    const gap = group / 4;
    for (let first = 0; first < size; first += group) {
      for (const i of range(gap)) steps.push(...step(NETWORK.STEP_ADD, [at[first + i], at[first + gap + i]]));
      for (let i = 0; i < gap; i += 2) {
        const angle = 64 / group + 8 * i;
        cross(first + 2 * gap + i, first + 3 * gap + i, angle, angle + 32);
      }
    }
  }
  const lastAngles = size === 8 ? [[16, -16], [16, -16]] : [[80, -16], [16, 48], [16, 48], [80, -16]];
  lastAngles.forEach((angles, i) =>
    steps.push(...step(NETWORK.STEP_ROTATE, [at[4 * i + 2], at[4 * i + 3]], angles.map(turn)))
  );
  const order = size === 8 ? [0, ~4, 6, ~2, 3, ~7, 5, ~1] : [0, ~8, 12, ~4, 6, 14, 10, 2, 3, 11, 15, 7, 5, ~13, 9, ~1];
  return { steps, outputs: order.map((index) => index < 0 ? ~at[~index] : at[index]) };
}

/** The directory, then for each network its outputs and its steps. */
export function networkTable(): number[] {
  const lossless = { steps: step(NETWORK.STEP_WALSH_HADAMARD, range(4)), outputs: range(4) };
  const sizes = [[dct(2), adst4(), lossless], [dct(3), adst(8)], [dct(4), adst(16)], [dct(5)]];
  const table: number[] = Array(sizes.length * NETWORK.NETWORKS_PER_SIZE).fill(0);
  sizes.forEach((networks, size) =>
    networks.forEach(({ steps, outputs }, index) => {
      table[size * NETWORK.NETWORKS_PER_SIZE + index] = table.length;
      table.push(...outputs, ...steps, NETWORK.STEP_END);
    })
  );
  return table;
}

/**
 * The one-dimensional inverse transforms (section 7.13.2) as lists of steps that work in place, so that one short
 * shader runs them all. Angles are in 128ths of a half turn.
 */

import { times } from "../../codecs/av1/headers/fields.ts";
import { reverseBits } from "../common/reverse_bits.ts";

export const NETWORK = {
  // A step is two words. The first has a byte each for its kind and for the two values that it works on.
  /** The function H. */
  STEP_ADD: 0,
  /** The function B. The second word has the cosine and the sine. */
  STEP_ROTATE: 1,
  /** Both values times the second word, in 4096ths. */
  STEP_SCALE: 2,
  // These two work on values 0 to 3.
  STEP_ADST4: 3,
  STEP_WALSH_HADAMARD: 4,
  STEP_END: 5,
  /** The table starts with where each network starts: by size and LINE_ value, and then this one. */
  NETWORK_LOSSLESS: 20,
} as const;

const IDENTITY_FACTORS = [5793, 8192, 11586, 16384];

/** The standard moves values about. Here they stay, and `places` says where each of its array T is. */
class Network {
  readonly steps: number[] = [];

  /** @param places In the end, that of a value which is still to be negated is given as its complement. */
  constructor(public places: number[]) {}

  step(kind: number, a = 0, b = 0, factors = 0): this {
    this.steps.push(kind | this.places[a] << 8 | this.places[b] << 16, factors);
    return this;
  }

  add(a: number, b: number, flips = 0): void {
    this.step(NETWORK.STEP_ADD, flips ? b : a, flips ? a : b);
  }

  rotate(a: number, b: number, angle: number, flips = true): void {
    const [cosine, sine] = [Math.cos, Math.sin].map((wave) => Math.round(4096 * wave(angle * Math.PI / 128)));
    this.step(NETWORK.STEP_ROTATE, a, b, cosine & 0xffff | sine << 16);
    if (flips) [this.places[a], this.places[b]] = [this.places[b], this.places[a]];
  }
}

function inOrder(length: number): Network {
  return new Network(times(length, (index) => index));
}

/** The steps of a DCT on the values from `half` to twice that, before they are joined with the DCT of half the size. */
function addOddHalf(network: Network, half: number): void {
  const last = 2 * half - 1;
  for (let i = 0; i < half / 2; i++) network.rotate(half + i, last - i, 64 - reverseBits(half + i, 6), false);
  for (let run = 2; run < half; run *= 2) {
    for (let first = 0; first < half; first += run) {
      for (let i = 0; i < run / 2; i++) network.add(half + first + i, half + first + run - 1 - i, first / run & 1);
    }
    // The middle of every two runs is rotated against its mirror image, by the angles that a smaller DCT starts with.
    for (let i = 0; i < half / 2; i++) {
      const quarter = Math.floor(2 * i / run) % 4;
      const angle = 64 - reverseBits(Math.floor((half + i) / (2 * run)), 6);
      if (quarter === 1 || quarter === 2) network.rotate(last - i, half + i, angle + 64 * (quarter - 1));
    }
  }
}

/** Section 7.13.2.3, whose 31 steps follow one pattern at every size. */
function dct(log2: number): Network {
  const network = new Network(times(1 << log2, (index) => reverseBits(index, log2)));
  network.rotate(0, 1, 32);
  for (let half = 2; half < 1 << log2; half *= 2) {
    addOddHalf(network, half);
    for (let i = 0; i < half; i++) network.add(i, 2 * half - 1 - i);
  }
  return network;
}

/** Sections 7.13.2.6 to 7.13.2.8. */
function adst(log2: number): Network {
  const size = 1 << log2;
  if (size === 4) return inOrder(4).step(NETWORK.STEP_ADST4);
  const network = new Network(times(size, (index) => index & 1 ? index - 1 : size - 1 - index));
  for (let i = 0; i < size; i += 2) network.rotate(i, i + 1, 64 - (32 + 64 * i) / size);
  for (let gap = size / 2; gap >= 2; gap /= 2) {
    for (let first = gap; first < size; first += 2 * gap) {
      for (let i = first; i < first + gap; i++) network.add(i - gap, i);
      for (let i = 0; i < gap / 2; i += 2) {
        const angle = 64 - 64 / gap - 16 * i, mirrored = first + gap / 2 + i;
        network.rotate(first + i, first + i + 1, angle);
        if (gap > 2) network.rotate(mirrored + 1, mirrored, 64 - angle);
      }
    }
  }
  network.places = times(size, (index) => network.places[reverseBits(index ^ index >> 1, log2)] ^ -(index & 1));
  return network;
}

function flippedAdst(log2: number): Network {
  const network = adst(log2);
  network.places.reverse();
  return network;
}

function identity(log2: number): Network {
  const network = inOrder(1 << log2);
  for (let i = 0; i < 1 << log2; i += 2) network.step(NETWORK.STEP_SCALE, i, i + 1, IDENTITY_FACTORS[log2 - 2]);
  return network;
}

/** The directory, then for each network where its outputs end up, and its steps. */
export function networkTable(): number[] {
  const lines = [[dct, 6], [adst, 4], [flippedAdst, 4], [identity, 5]] as const;
  const networks = [2, 3, 4, 5, 6].flatMap((log2) => lines.map(([make, most]) => log2 <= most && make(log2)));
  networks[NETWORK.NETWORK_LOSSLESS] = inOrder(4).step(NETWORK.STEP_WALSH_HADAMARD);
  const table = networks.map(() => 0);
  networks.forEach((network, index) => {
    table[index] = table.length;
    if (network) table.push(...network.places, ...network.steps, NETWORK.STEP_END);
  });
  return table;
}

/** Constant tables of ITU-T H.265, in the forms that the shaders read. */

/** Signed bytes, four to a word, the first lowest. */
function packed(bytes: readonly number[]): Int32Array {
  return new Int32Array(Int8Array.from(bytes).buffer);
}

/** The first column of transMatrix (8.6.4.2), which holds every magnitude: about 64 sqrt(2) cos(k pi / 64). */
// deno-fmt-ignore
const COSINES = [
  64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67,
  64, 61, 57, 54, 50, 46, 43, 38, 36, 31, 25, 22, 18, 13, 9, 4,
];
const DST = [29, 55, 74, 84, 74, 74, 0, -74, 84, -29, -74, 55, 55, -84, 74, -29];

function dctMatrix(size: number): number[] {
  return Array.from({ length: size * size }, (_, index) => {
    const [frequency, position] = [Math.floor(index / size) * 32 / size, index % size];
    const turn = frequency * (2 * position + 1) % 128;
    const angle = Math.min(turn, 128 - turn);
    return angle < 32 ? COSINES[angle] : -COSINES[64 - angle];
  });
}

/** One basis function a row. The DST starts at word 0, and the DCT of size n at word n * n / 4. */
export const TRANSFORM_MATRICES: Int32Array = (() => {
  const words = new Int32Array(2 * 32 * 32 / 4);
  words.set(packed(DST));
  for (const size of [4, 8, 16, 32]) words.set(packed(dctMatrix(size)), size * size / 4);
  return words;
})();

export const LEVEL_SCALE: readonly number[] = [40, 45, 51, 57, 64, 72];

/** Two words for each quarter-sample position (8.5.3.3.3.1). */
export const LUMA_TAPS: Int32Array = packed([
  [0, 0, 0, 64, 0, 0, 0, 0],
  [-1, 4, -10, 58, 17, -5, 1, 0],
  [-1, 4, -11, 40, 40, -11, 4, -1],
  [0, 1, -5, 17, 58, -10, 4, -1],
].flat());

/** One word for each eighth-sample position (8.5.3.3.3.2). */
export const CHROMA_TAPS: Int32Array = packed([
  [0, 64, 0, 0],
  [-2, 58, 10, -2],
  [-4, 54, 16, -2],
  [-6, 46, 28, -4],
  [-4, 36, 36, -4],
  [-4, 28, 46, -6],
  [-2, 16, 54, -4],
  [-2, 10, 58, -2],
].flat());

const ANGLES = [0, 2, 5, 9, 13, 17, 21, 26, 32];

/** intraPredAngle by mode (8.4.4.2.6); 0 for planar and DC. */
export const INTRA_ANGLE: readonly number[] = Array.from({ length: 35 }, (_, mode) => {
  const steps = mode < 2 ? 0 : mode < 18 ? 10 - mode : mode - 26;
  return Math.sign(steps) * ANGLES[Math.abs(steps)];
});

/** invAngle by mode, where the angle is negative. */
export const INVERSE_ANGLE: readonly number[] = INTRA_ANGLE.map((angle) => angle < 0 ? -Math.round(8192 / -angle) : 0);

/** By Q (8.7.2.5.3). */
export const BETA: readonly number[] = Array.from({ length: 52 }, (_, q) => q < 16 ? 0 : Math.max(q - 10, 2 * q - 38));

// deno-fmt-ignore
export const TC: readonly number[] = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
];

/** QpC of 4:2:0 for qPi from 30 to 43 (8.6.1). */
export const CHROMA_QP: readonly number[] = [29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37];

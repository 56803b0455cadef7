/** The transform matrices (8.6.4.2), laid out for multiplying pairs of coefficients. */

/** The magnitudes in transMatrix, by the angle of their cosine in 64ths of pi. */
// deno-fmt-ignore
const COSINES: usize = memory.data<u8>([
  64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46, 43, 38, 36, 31, 25, 22, 18,
  13, 9, 4, 0,
]);
const DST: usize = memory.data<i8>([29, 55, 74, 84, 74, 74, 0, -74, 84, -29, -74, 55, 55, -84, 74, -29]);

const SCALES = 5;

/**
 * For each four frequencies 4g to 4g + 3, and each position in the first half of a line: the factors of the two even
 * frequencies; then, likewise, those of the two odd ones. Each matrix comes times 1, 2, 4, 8 and 16, by which the
 * second pass shifts by the same constant at every bit depth.
 */
export const DCT_8: usize = memory.data(SCALES * 8 * 8, 16);
export const DCT_16: usize = memory.data(SCALES * 16 * 16, 16);
export const DCT_32: usize = memory.data(SCALES * 32 * 32, 16);

/** For each row a vector for frequencies 0 and 2 and one for 1 and 3; then for all columns, 0 and 1, and 2 and 3. */
export const DCT_4: usize = memory.data(10 * 16, 16);
export const DST_4: usize = memory.data(10 * 16, 16);
export const COLUMN_FACTORS_4: usize = 8 * 16;

function dctFactor(size: i32, frequency: i32, position: i32): i32 {
  const turn = ((2 * position + 1) * frequency * (32 / size)) & 127;
  const angle = min(turn, 128 - turn);
  return angle > 32 ? -(<i32> load<u8>(COSINES + 64 - angle)) : <i32> load<u8>(COSINES + angle);
}

function buildLarge(table: usize, size: i32): void {
  for (let group = 0; group < size; group += 4) {
    for (let frequency = group; frequency < group + 2; frequency++) {
      for (let position = 0; position < size / 2; position++, table += 4) {
        store<i16>(table, dctFactor(size, frequency, position));
        store<i16>(table, dctFactor(size, frequency + 2, position), 2);
      }
    }
  }
  for (const end = table + (SCALES - 1) * size * size; table < end; table += 16) {
    v128.store(table, i16x8.shl(v128.load(table - size * size), 1));
  }
}

function smallFactor(table: usize, frequency: i32, position: i32): i32 {
  return table == DST_4 ? <i32> load<i8>(DST + 4 * frequency + position) : dctFactor(4, frequency, position);
}

function buildSmall(table: usize): void {
  for (let position = 0; position < 4; position++) {
    for (let frequency = 0; frequency < 4; frequency++) {
      const factor = smallFactor(table, frequency, position);
      const rowVector = table + 32 * position + 16 * (frequency & 1);
      for (let lane = 0; lane < 4; lane++) store<i16>(rowVector + 4 * lane + (frequency & 2), factor);
      store<i16>(table + COLUMN_FACTORS_4 + 8 * (frequency & 2) + 4 * position + 2 * (frequency & 1), factor);
    }
  }
}

export function buildMatrices(): void {
  buildSmall(DCT_4);
  buildSmall(DST_4);
  buildLarge(DCT_8, 8);
  buildLarge(DCT_16, 16);
  buildLarge(DCT_32, 32);
}

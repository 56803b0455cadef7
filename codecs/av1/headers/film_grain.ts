/** The film grain parameters (section 5.9.30), which go straight into the grain section. */

import { bytesOf } from "../../../runtime/bytes.ts";
import type { BitReader } from "../../common/bit_reader.ts";
import * as l from "../layout/control.ts";
import { times } from "./fields.ts";
import { MATRIX_IDENTITY, type Sequence } from "./sequence.ts";

/** A sample value and its scaling. */
type Point = [number, number];

const MAX_LAG = 3;
const LUMA_TAP = 24;

function readPoints(reader: BitReader, most: number): Point[] {
  let least = 0;
  return times(reader.inRange("a count of scaling points", reader.bits(4), 0, most), () => {
    const value = reader.inRange("a scaling point", reader.bits(8), least, 255);
    least = value + 1;
    return [value, reader.bits(8)];
  });
}

/** ScalingLut (section 7.18.3.4). */
function writeScaling(table: Uint8Array, points: Point[]): void {
  table.fill(points[0][1]);
  points.forEach(([x, y], index) => {
    const [nextX, nextY] = points[index + 1] ?? [256, y], width = nextX - x;
    const slope = (nextY - y) * Math.floor((65536 + (width >> 1)) / width);
    for (let i = 0; i < width; i++) table[x + i] = y + ((i * slope + 32768) >> 16);
  });
}

function readFilter(reader: BitReader, taps: Uint8Array, lag: number, hasLumaTap: boolean): void {
  for (let y = -lag; y <= 0; y++) {
    for (let x = -lag; x <= (y < 0 ? lag : -1); x++) {
      taps[(2 * MAX_LAG + 1) * (y + MAX_LAG) + x + MAX_LAG] = reader.bits(8) - 128;
    }
  }
  if (hasLumaTap) taps[LUMA_TAP] = reader.bits(8) - 128;
}

function readParameters(reader: BitReader, { chroma, presentation }: Sequence): Int32Array {
  const words = new Int32Array(l.GRAIN_SECTION_WORDS);
  const planes = times(3, (plane) => words.subarray(l.GRAIN_PLANES + plane * l.GRAIN_PLANE_WORDS));
  const luma = readPoints(reader, 14), followsLuma = chroma !== "400" && reader.flag();
  const hasOwnPoints = chroma !== "400" && !followsLuma && (chroma !== "420" || luma.length > 0);
  const points = [luma, ...times(2, () => hasOwnPoints ? readPoints(reader, 10) : followsLuma ? luma : [])];
  words[l.GRAIN_SCALING_SHIFT] = reader.bits(2) + 8;
  const lag = reader.bits(2);
  planes.forEach((plane, index) => {
    if (points[index].length === 0 && !(index > 0 && followsLuma)) return;
    plane[l.GRAIN_PLANE_IS_ON] = 1;
    const scaling = bytesOf(plane.subarray(l.GRAIN_PLANE_SCALING, l.GRAIN_PLANE_WORDS));
    if (points[index].length > 0) writeScaling(scaling, points[index]);
    readFilter(reader, bytesOf(plane.subarray(l.GRAIN_PLANE_FILTER)), lag, index > 0 && luma.length > 0);
  });
  words[l.GRAIN_FILTER_SHIFT] = reader.bits(2) + 6;
  words[l.GRAIN_NOISE_SHIFT] = reader.bits(2);
  for (const plane of planes.slice(1)) {
    const isCoded = hasOwnPoints && plane[l.GRAIN_PLANE_IS_ON];
    plane[l.GRAIN_PLANE_OWN_WEIGHT] = isCoded ? reader.bits(8) - 128 : 0;
    plane[l.GRAIN_PLANE_LUMA_WEIGHT] = isCoded ? reader.bits(8) - 128 : 64;
    plane[l.GRAIN_PLANE_OFFSET] = isCoded ? reader.bits(9) - 256 : 0;
  }
  words[l.GRAIN_OVERLAPS] = reader.bits(1);
  const isRestricted = reader.flag();
  planes.forEach((plane, index) => {
    plane[l.GRAIN_PLANE_LOWEST] = isRestricted ? 16 : 0;
    plane[l.GRAIN_PLANE_HIGHEST] = !isRestricted
      ? 256
      : index === 0 || presentation.matrix === MATRIX_IDENTITY
      ? 235
      : 240;
  });
  return words;
}

/** @param inSlot Gives the grain of a stored frame, if this one may take it over. */
export function readFilmGrain(
  reader: BitReader,
  sequence: Sequence,
  inSlot: ((slot: number) => Int32Array | undefined) | undefined,
): Int32Array | undefined {
  if (!reader.flag()) return undefined;
  const seed = reader.bits(16);
  const words = inSlot && !reader.flag() ? inSlot(reader.bits(3))?.slice() : readParameters(reader, sequence);
  if (words) words[l.GRAIN_SEED] = seed;
  return words;
}

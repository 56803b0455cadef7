/** The parameters of loop restoration (sections 5.11.57 and 5.11.58). */

import { section } from "../../../common/kernels/picture.ts";
import { clip3, word } from "../../../common/kernels/words.ts";
import {
  FRAME_UNIT_SIZES,
  RESTORE_SELF_GUIDED,
  RESTORE_SWITCHABLE,
  RESTORE_WIENER,
  SECTION_RESTORATION,
  UNIT_BYTES,
  UNIT_GUIDED_SET,
  UNIT_TYPE,
  UNIT_WEIGHTS,
} from "../../layout/control.ts";
import { SETUP_RESTORATION_TYPES, SETUP_UPSCALING } from "../../layout/setup.ts";
import {
  frameSection,
  planes,
  restorationColumns,
  restorationOffset,
  restorationRows,
  shiftXOf,
  shiftYOf,
  superblockLog2,
} from "../geometry.ts";
import { CDF_RESTORATION_TYPE, CDF_USE_SGRPROJ, CDF_USE_WIENER } from "../tables/cdf_layout.ts";
import { guidedStrength } from "../tables/restoration.ts";
import { readFlag, readLiteral, readSymbol, readUniform } from "./symbols.ts";
import { currentPicture, isTileLost, setting, STATE_RESTORATION, tileState } from "./tile.ts";

/** Wiener_Taps_Mid twice, and Sgrproj_Xqd_Mid. */
const FIRST_REFERENCES = memory.data<i8>([3, -7, 15, 3, -7, 15, -32, 31]);
const GUIDED_REFERENCES = 6;
/** The lowest and the highest value of each Wiener tap. */
const TAP_RANGES = memory.data<i8>([-5, 10, -23, 8, -17, 46]);

export function resetRestorationReferences(): void {
  for (let plane = 0; plane < 3; plane++) {
    store<u64>(tileState + 8 * plane, load<u64>(FIRST_REFERENCES), STATE_RESTORATION);
  }
}

/** decode_subexp_bool. */
function readSubexponential(count: i32, bits: i32): i32 {
  let skipped = 0;
  while (count > skipped + (3 << bits)) {
    if (!readLiteral(1)) return skipped + readLiteral(bits);
    const wasFirst = skipped == 0;
    skipped += 1 << bits;
    if (!wasFirst) bits++;
  }
  return skipped + readUniform(count - skipped);
}

function inverseRecentre(centre: i32, code: i32): i32 {
  return code > 2 * centre ? code : code & 1 ? centre - ((code + 1) >> 1) : centre + (code >> 1);
}

/** Reads a value from `low` to `high` that is coded against the byte at `reference`, and replaces that. */
function readAgainst(reference: usize, low: i32, high: i32, bits: i32): i32 {
  const count = high + 1 - low, centre = <i32> load<i8>(reference) - low, code = readSubexponential(count, bits);
  const value = 2 * centre <= count
    ? low + inverseRecentre(centre, code)
    : high - inverseRecentre(count - 1 - centre, code);
  store<i8>(reference, value);
  return value;
}

function readUnit(unit: usize, plane: i32): void {
  store<u64>(unit, 0);
  if (isTileLost()) return;
  const references = tileState + STATE_RESTORATION + 8 * plane;
  let type = setting(SETUP_RESTORATION_TYPES + plane);
  if (type == RESTORE_SWITCHABLE) type = readSymbol(CDF_RESTORATION_TYPE, 0, 3);
  else if (!readFlag(type == RESTORE_WIENER ? CDF_USE_WIENER : CDF_USE_SGRPROJ, 0)) return;
  store<u8>(unit, type, UNIT_TYPE);

  if (type == RESTORE_WIENER) {
    for (let i = 0; i < 6; i++) {
      const tap = i % 3, range = TAP_RANGES + 2 * tap;
      if (plane > 0 && tap == 0) continue;
      store<i8>(unit + i, readAgainst(references + i, load<i8>(range), load<i8>(range, 1), tap + 1), UNIT_WEIGHTS);
    }
  } else if (type == RESTORE_SELF_GUIDED) {
    const set = readLiteral(4), weights = references + GUIDED_REFERENCES;
    if (guidedStrength(set, 0)) readAgainst(weights, -96, 31, 4);
    else store<i8>(weights, 0);
    if (guidedStrength(set, 1)) readAgainst(weights + 1, -32, 95, 4);
    else store<i8>(weights, clip3(-32, 95, 128 - <i32> load<i8>(weights)), 1);
    store<u8>(unit, set, UNIT_GUIDED_SET);
    store<u16>(unit, load<u16>(weights), UNIT_WEIGHTS);
  }
}

/** Reads the units that start in the superblock at (x, y). In a lost tile they are turned off. */
export function readRestorationUnits(x: i32, y: i32): void {
  for (let plane = 0; plane < planes; plane++) {
    const sizeLog2 = word(frameSection, FRAME_UNIT_SIZES + plane), side = 1 << superblockLog2;
    if (sizeLog2 == 0) continue;
    const down = 4 >> shiftYOf(plane), across = (4 >> shiftXOf(plane)) * setting(SETUP_UPSCALING);
    const columns = restorationColumns(plane);
    const endRow = min(restorationRows(currentPicture, plane), divideUp((y + side) * down, sizeLog2));
    const endColumn = min(columns, divideUp((x + side) * across, sizeLog2 + 3));
    const units = section(currentPicture, SECTION_RESTORATION) + restorationOffset(currentPicture, plane);
    for (let row = divideUp(y * down, sizeLog2); row < endRow; row++) {
      for (let column = divideUp(x * across, sizeLog2 + 3); column < endColumn; column++) {
        readUnit(units + UNIT_BYTES * (row * columns + column), plane);
      }
    }
  }
}

/** @inline */
function divideUp(value: i32, shift: i32): i32 {
  return (value + (1 << shift) - 1) >> shift;
}

/** Whole sets of CDFs: the defaults, and what a frame leaves for later ones. */

import { PICTURE_CARRY } from "../../../common/kernels/descriptors.ts";
import { splat16 } from "../../../common/kernels/lanes.ts";
import { parseSource } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { NO_SOURCE, SETUP_BASE_QUANTISER, SETUP_CDF_SOURCE } from "../../layout/setup.ts";
import { choose } from "../lanes.ts";
import { CDF_SET_BYTES } from "../tables/cdf_layout.ts";
import { DEFAULT_CDFS } from "../tables/default_cdfs.ts";
import { cdfBytes, FRESH_COUNT } from "./symbols.ts";
import { currentPicture, setting } from "./tile.ts";

const QUANTISER_CONTEXTS = 4;
const DEFAULT_SETS = memory.data(QUANTISER_CONTEXTS * <i32> CDF_SET_BYTES, 64);
/** A set with all ones in the lanes that count. */
const COUNT_LANES = memory.data(<i32> CDF_SET_BYTES, 64);

export function buildDefaultCdfs(): void {
  let at: usize = 0;
  for (let from = DEFAULT_CDFS; load<u16>(from);) {
    const symbols = <i32> load<u16>(from), bytes = <usize> load<u16>(from, 2);
    const count = <i32> load<u16>(from, 4), variants = <i32> load<u16>(from, 6);
    const variantBytes = 2 * count * (symbols - 1), counter = cdfBytes(symbols) - 2;
    from += 8;
    at = (at + bytes - 1) & ~(bytes - 1);
    for (let cdf = 0; cdf < count; cdf++, at += bytes) {
      store<u16>(COUNT_LANES + at + counter, 0xffff);
      for (let set = 0; set < QUANTISER_CONTEXTS; set++) {
        const to = DEFAULT_SETS + set * CDF_SET_BYTES + at;
        const values = from + (set % variants) * variantBytes + 2 * cdf * (symbols - 1);
        for (let i = 0; i < symbols - 1; i++) store<u16>(to + 2 * i, 32768 - <i32> load<u16>(values + 2 * i));
        store<u16>(to + counter, FRESH_COUNT);
      }
    }
    from += variants * variantBytes;
  }
}

/** The set that each tile of the frame starts from. */
export function initialCdfs(): usize {
  const source = setting(SETUP_CDF_SOURCE), base = setting(SETUP_BASE_QUANTISER);
  if (source != NO_SOURCE) return parseSource(currentPicture, source);
  return DEFAULT_SETS + CDF_SET_BYTES * (<i32> (base > 20) + <i32> (base > 60) + <i32> (base > 120));
}

/** Leaves a set in the carry buffer, with fresh counts. */
export function saveCdfs(from: usize): void {
  const to = <usize> word(currentPicture, PICTURE_CARRY), fresh = splat16(FRESH_COUNT);
  for (let at: usize = 0; at < CDF_SET_BYTES; at += 16) {
    v128.store(to + at, choose(fresh, v128.load(from + at), v128.load(COUNT_LANES + at)));
  }
}

import type { BitReader } from "../../common/bit_reader.ts";

export const MAX_DPB_SIZE = 16;

export interface ShortTermEntry {
  /** The picture's order count less the current picture's. */
  delta: number;
  /** The current picture may predict from it; otherwise it is only kept. */
  used: boolean;
}

/** Earlier pictures, nearest first, then later pictures, nearest first. */
export type ShortTermSet = readonly ShortTermEntry[];

function readPredictedSet(reader: BitReader, source: ShortTermSet): ShortTermSet {
  const sign = reader.flag() ? -1 : 1;
  const shift = sign * (reader.ueUpTo("abs_delta_rps_minus1", 0x7fff) + 1);
  const entries: ShortTermEntry[] = [];
  for (const delta of [...source.map((entry) => entry.delta + shift), shift]) {
    const used = reader.flag();
    if ((used || reader.flag()) && delta !== 0) entries.push({ delta, used });
  }
  reader.inRange("a reference picture count", entries.length, 0, MAX_DPB_SIZE);
  // Equations 7-61 and 7-62 come to this order.
  return entries.sort((a, b) => Math.sign(a.delta) - Math.sign(b.delta) || Math.abs(a.delta) - Math.abs(b.delta));
}

/** st_ref_pic_set() (7.3.7). `earlier` holds the sets of the sequence parameter set that precede it. */
export function readShortTermSet(
  reader: BitReader,
  earlier: readonly ShortTermSet[],
  inSliceHeader: boolean,
): ShortTermSet {
  if (earlier.length > 0 && reader.flag()) { // inter_ref_pic_set_prediction_flag
    const back = inSliceHeader ? reader.ueUpTo("delta_idx_minus1", earlier.length - 1) + 1 : 1;
    return readPredictedSet(reader, earlier[earlier.length - back]);
  }
  const before = reader.ueUpTo("num_negative_pics", MAX_DPB_SIZE);
  const after = reader.ueUpTo("num_positive_pics", MAX_DPB_SIZE - before);
  const entries: ShortTermEntry[] = [];
  for (const [count, sign] of [[before, -1], [after, 1]]) {
    for (let i = 0, delta = 0; i < count; i++) {
      delta += sign * (reader.ueUpTo("delta_poc_minus1", 0x7fff) + 1);
      entries.push({ delta, used: reader.flag() });
    }
  }
  return entries;
}

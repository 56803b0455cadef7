import { clip3, word } from "../../../common/kernels/words.ts";
import { HEADER_CHROMA_QP_OFFSETS } from "../../layout/syntax.ts";
import { Picture } from "../picture.ts";
import { readQpDelta } from "./elements.ts";
import { Slice } from "./state.ts";

const FIRST_MAPPED_QP = 30;
/** QPC from qPI 30 on (table 8-15). */
// deno-fmt-ignore
const CHROMA_QPS: usize = memory.data<u8>([
  29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39,
]);

/** @inline */
export function lowestQp(depth: i32): i32 {
  return -6 * (depth - 8);
}

/** @inline */
function chromaQp(qp: i32, component: i32): i32 {
  const index = clip3(lowestQp(Picture.chromaDepth), 51, qp + word(Slice.header, HEADER_CHROMA_QP_OFFSETS + component));
  return select<i32>(index, load<u8>(CHROMA_QPS + max(index - FIRST_MAPPED_QP, 0)), index < FIRST_MAPPED_QP);
}

/** MB_QPS for a luma QP (8.5.8). */
export function packQps(qp: i32): i32 {
  return (qp & 0xff) | (chromaQp(qp, 0) & 0xff) << 8 | (chromaQp(qp, 1) & 0xff) << 16;
}

export function setQp(qp: i32): void {
  Slice.qp = qp;
  Slice.qps = packQps(qp);
}

/** Reads and applies mb_qp_delta (7.4.5). @inline */
export function updateQp(): void {
  const lowest = lowestQp(Picture.lumaDepth), range = 52 - lowest;
  const delta = readQpDelta(range);
  Slice.changedQp = delta != 0;
  if (delta == 0) return;
  const qp = Slice.qp + delta;
  setQp(qp < lowest ? qp + range : qp > 51 ? qp - range : qp);
}

import type { BitReader } from "../../common/bit_reader.ts";
import * as layout from "../layout/slices.ts";
import type { Sps } from "./sps.ts";

/**
 * Reads pred_weight_table() (7.3.6.3) into an entry of the `weights` section. Gives undefined if no weight is coded,
 * since the inferred ones make the same samples as default weighting.
 */
export function readWeightTable(reader: BitReader, sps: Sps, listLengths: number[]): Int32Array | undefined {
  const { chroma, lumaDepth, chromaDepth } = sps.format;
  const hasChroma = chroma !== "400";
  const lumaLog2 = reader.ueUpTo("luma_log2_weight_denom", 7);
  const chromaLog2 = hasChroma ? reader.inRange("ChromaLog2WeightDenom", lumaLog2 + reader.se(), 0, 7) : 0;
  // Offsets are coded at the bit depth, or else at 8 bits.
  const [lumaBits, chromaBits] = sps.range.highPrecisionOffsets ? [lumaDepth, chromaDepth] : [8, 8];

  const readLuma = (): number => {
    const half = 1 << (lumaBits - 1);
    const weight = (1 << lumaLog2) + reader.seBetween("delta_luma_weight", -128, 127);
    return pack(weight, reader.seBetween("luma_offset", -half, half - 1) << (lumaDepth - lumaBits));
  };
  const readChroma = (): number => {
    const half = 1 << (chromaBits - 1);
    const weight = (1 << chromaLog2) + reader.seBetween("delta_chroma_weight", -128, 127);
    const delta = reader.seBetween("delta_chroma_offset", -4 * half, 4 * half - 1);
    const offset = Math.max(-half, Math.min(half - 1, half - ((half * weight) >> chromaLog2) + delta));
    return pack(weight, offset << (chromaDepth - chromaBits));
  };

  const table = new Int32Array(layout.WEIGHTS_WORDS);
  table[layout.WEIGHTS_LUMA_LOG2_DENOMINATOR] = lumaLog2;
  table[layout.WEIGHTS_CHROMA_LOG2_DENOMINATOR] = chromaLog2;
  let isCoded = false;
  listLengths.forEach((length, list) => {
    const lumaFlags = Array.from({ length }, () => reader.flag());
    const chromaFlags = Array.from({ length }, () => hasChroma && reader.flag());
    for (let index = 0; index < length; index++) {
      const entry = layout.WEIGHTS_ENTRIES + (list * layout.MAX_LIST_ENTRIES + index) * 3;
      table[entry] = lumaFlags[index] ? readLuma() : 1 << lumaLog2;
      for (const plane of [1, 2]) table[entry + plane] = chromaFlags[index] ? readChroma() : 1 << chromaLog2;
      isCoded ||= lumaFlags[index] || chromaFlags[index];
    }
  });
  return isCoded ? table : undefined;
}

function pack(weight: number, offset: number): number {
  return (weight & 0xffff) | (offset << 16);
}

/** The sequence parameter set (7.3.2.2). */

import { damaged } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { type ChromaFormat, DEFAULT_PRESENTATION, type PictureFormat, type Presentation } from "../../common/format.ts";
import { readProfile } from "./profile.ts";
import { defaultScalingFactors, readScalingFactors } from "./scaling_lists.ts";
import { MAX_DPB_SIZE, readShortTermSet, type ShortTermSet } from "./short_term_set.ts";
import { readVui } from "./vui.ts";

const CHROMA_FORMATS: readonly ChromaFormat[] = ["400", "420", "422", "444"];
const MAX_DEPTH = 12;

/** When pictures must be output (C.5.2.2), for the highest sub-layer. */
export interface Buffering {
  capacity: number;
  maxReordered: number;
  maxLatency: number;
}

export interface BlockSizes {
  log2MinCb: number;
  log2Ctb: number;
  log2MinTb: number;
  log2MaxTb: number;
  maxTransformDepthInter: number;
  maxTransformDepthIntra: number;
}

export interface Pcm {
  lumaDepth: number;
  chromaDepth: number;
  log2MinSize: number;
  log2MaxSize: number;
  loopFilterDisabled: boolean;
}

/** The flags of sps_range_extension(), in their order. */
const RANGE_TOOLS = [
  "transformSkipRotation",
  "transformSkipContext",
  "implicitRdpcm",
  "explicitRdpcm",
  "extendedPrecision",
  "intraSmoothingDisabled",
  "highPrecisionOffsets",
  "persistentRice",
  "bypassAlignment",
] as const;
type RangeTools = Partial<Record<typeof RANGE_TOOLS[number], boolean>>;

export interface Sps {
  id: number;
  vpsId: number;
  subLayers: number;
  profile: string;
  format: PictureFormat;
  presentation: Presentation;
  log2MaxPocLsb: number;
  buffering: Buffering;
  sizes: BlockSizes;
  widthInCtbs: number;
  heightInCtbs: number;
  /** Set if scaling lists are on. */
  scalingFactors?: Uint8Array;
  amp: boolean;
  sao: boolean;
  pcm?: Pcm;
  shortTermSets: ShortTermSet[];
  /** Set if long-term references are on. */
  longTermCandidates?: { pocLsb: number; used: boolean }[];
  temporalMvp: boolean;
  strongIntraSmoothing: boolean;
  range: RangeTools;
  /** A feature that pelpipe lacks. It is refused only once a picture uses this parameter set. */
  unsupportedFeature?: string;
}

function readFormat(reader: BitReader, chroma: ChromaFormat): PictureFormat {
  const width = reader.ue();
  const height = reader.ue();
  const [left, right, top, bottom] = reader.flag() ? [0, 0, 0, 0].map(() => reader.ue()) : [0, 0, 0, 0];
  const unitX = chroma === "420" || chroma === "422" ? 2 : 1;
  const unitY = chroma === "420" ? 2 : 1;
  const crop = {
    left: left * unitX,
    top: top * unitY,
    width: width - (left + right) * unitX,
    height: height - (top + bottom) * unitY,
  };
  if (crop.width <= 0 || crop.height <= 0) throw damaged(`${reader.what} describes an empty picture`);
  const lumaDepth = reader.ueUpTo("bit_depth_luma_minus8", 8) + 8;
  const chromaDepth = reader.ueUpTo("bit_depth_chroma_minus8", 8) + 8;
  return { width, height, chroma, lumaDepth, chromaDepth: chroma === "400" ? lumaDepth : chromaDepth, crop };
}

function readBuffering(reader: BitReader, subLayers: number): Buffering {
  const lowerLayers = reader.flag() ? subLayers - 1 : 0;
  for (let i = 0; i < 3 * lowerLayers; i++) reader.ue();
  const capacity = reader.ueUpTo("sps_max_dec_pic_buffering_minus1", MAX_DPB_SIZE - 1) + 1;
  const maxReordered = reader.ueUpTo("sps_max_num_reorder_pics", MAX_DPB_SIZE - 1);
  const latencyIncreasePlus1 = reader.ue();
  return {
    capacity: Math.max(capacity, maxReordered + 1),
    maxReordered,
    maxLatency: latencyIncreasePlus1 === 0 ? Infinity : maxReordered + latencyIncreasePlus1 - 1,
  };
}

function readBlockSizes(reader: BitReader): BlockSizes {
  const log2MinCb = reader.ueUpTo("log2_min_luma_coding_block_size_minus3", 3) + 3;
  const log2Ctb = reader.inRange("CtbLog2SizeY", log2MinCb + reader.ue(), 4, 6);
  const log2MinTb = reader.inRange("MinTbLog2SizeY", reader.ue() + 2, 2, log2MinCb - 1);
  return {
    log2MinCb,
    log2Ctb,
    log2MinTb,
    log2MaxTb: reader.inRange("MaxTbLog2SizeY", log2MinTb + reader.ue(), 2, Math.min(log2Ctb, 5)),
    maxTransformDepthInter: reader.ueUpTo("max_transform_hierarchy_depth_inter", 4),
    maxTransformDepthIntra: reader.ueUpTo("max_transform_hierarchy_depth_intra", 4),
  };
}

function readPcm(reader: BitReader, format: PictureFormat): Pcm {
  const lumaDepth = reader.inRange("PcmBitDepthY", reader.bits(4) + 1, 1, format.lumaDepth);
  const maxChromaDepth = format.chroma === "400" ? 16 : format.chromaDepth;
  const chromaDepth = reader.inRange("PcmBitDepthC", reader.bits(4) + 1, 1, maxChromaDepth);
  const log2MinSize = reader.ueUpTo("log2_min_pcm_luma_coding_block_size_minus3", 2) + 3;
  const log2MaxSize = reader.inRange("Log2MaxIpcmCbSizeY", log2MinSize + reader.ue(), 3, 5);
  return { lumaDepth, chromaDepth, log2MinSize, log2MaxSize, loopFilterDisabled: reader.flag() };
}

function readShortTermSets(reader: BitReader): ShortTermSet[] {
  const sets: ShortTermSet[] = [];
  const count = reader.ueUpTo("num_short_term_ref_pic_sets", 64);
  while (sets.length < count) sets.push(readShortTermSet(reader, sets, false));
  return sets;
}

function readExtensions(reader: BitReader): { range: RangeTools; usesScreenContent: boolean } {
  if (!reader.flag()) return { range: {}, usesScreenContent: false };
  const [hasRange, hasMultilayer, has3d, hasScreenContent] = [0, 0, 0, 0].map(() => reader.flag());
  reader.skip(4); // sps_extension_4bits
  const range = hasRange ? Object.fromEntries(RANGE_TOOLS.map((tool) => [tool, reader.flag()])) : {};
  if (hasMultilayer) reader.skip(1);
  // With every tool off, sps_scc_extension() is five zero bits.
  return { range, usesScreenContent: hasScreenContent && (has3d || reader.bits(5) !== 0) };
}

export function readSps(rbsp: Uint8Array): Sps {
  const reader = new BitReader(rbsp, "a sequence parameter set");
  const vpsId = reader.bits(4);
  const subLayers = reader.inRange("sps_max_sub_layers_minus1", reader.bits(3), 0, 6) + 1;
  reader.skip(1); // sps_temporal_id_nesting_flag
  const profile = readProfile(reader, subLayers);
  const id = reader.ueUpTo("sps_seq_parameter_set_id", 15);
  const chroma = CHROMA_FORMATS[reader.ueUpTo("chroma_format_idc", 3)];
  const hasSeparatePlanes = chroma === "444" && reader.flag();
  const format = readFormat(reader, chroma);
  const log2MaxPocLsb = reader.ueUpTo("log2_max_pic_order_cnt_lsb_minus4", 12) + 4;
  const buffering = readBuffering(reader, subLayers);
  const sizes = readBlockSizes(reader);
  const sps: Sps = {
    ...{ id, vpsId, subLayers, profile, format, log2MaxPocLsb, buffering, sizes },
    widthInCtbs: Math.ceil(format.width / 2 ** sizes.log2Ctb),
    heightInCtbs: Math.ceil(format.height / 2 ** sizes.log2Ctb),
    scalingFactors: !reader.flag() ? undefined : reader.flag() ? readScalingFactors(reader) : defaultScalingFactors(),
    amp: reader.flag(),
    sao: reader.flag(),
    pcm: reader.flag() ? readPcm(reader, format) : undefined,
    shortTermSets: readShortTermSets(reader),
    longTermCandidates: !reader.flag() ? undefined : Array.from(
      { length: reader.ueUpTo("num_long_term_ref_pics_sps", 32) },
      () => ({ pocLsb: reader.bits(log2MaxPocLsb), used: reader.flag() }),
    ),
    temporalMvp: reader.flag(),
    strongIntraSmoothing: reader.flag(),
    presentation: reader.flag() ? readVui(reader, subLayers) : DEFAULT_PRESENTATION,
    range: {},
  };
  const { range, usesScreenContent } = readExtensions(reader);
  sps.range = range;
  const depth = Math.max(format.lumaDepth, format.chromaDepth);
  if (usesScreenContent) sps.unsupportedFeature = "HEVC screen-content coding";
  else if (range.extendedPrecision) sps.unsupportedFeature = "HEVC extended precision processing";
  else if (depth > MAX_DEPTH) sps.unsupportedFeature = `HEVC at a bit depth of ${depth}`;
  else if (hasSeparatePlanes) sps.unsupportedFeature = "HEVC with separate colour planes";
  return sps;
}

import { damaged, isDamage } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { CHROMA_SHIFTS, type ChromaFormat, DEFAULT_PRESENTATION, type PictureFormat } from "../../common/format.ts";
import { FLAT_LISTS, readScalingLists, type ScalingLists } from "./scaling_lists.ts";
import { readVui, type Vui } from "./vui.ts";

/** How picture order counts are coded: pic_order_cnt_type and what goes with it. */
export type OrderCoding =
  | { type: 0; lsbBits: number }
  | { type: 1; deltaAlwaysZero: boolean; nonReferenceOffset: number; bottomOffset: number; cycle: number[] }
  | { type: 2 };

/** A sequence parameter set (7.3.2.1.1). */
export interface Sps {
  id: number;
  profile: string;
  /** False if the profile rules out B slices. */
  mayHaveBSlices: boolean;
  /** False if what follows redundant_pic_cnt_present_flag in a picture parameter set can only be junk. */
  hasHighTools: boolean;
  format: PictureFormat;
  separateColourPlanes: boolean;
  lossless: boolean;
  /** Undefined if the set has none. */
  scalingLists?: ScalingLists;
  frameNumBits: number;
  orderCoding: OrderCoding;
  maxReferenceFrames: number;
  allowsFrameNumGaps: boolean;
  framesOnly: boolean;
  mbaff: boolean;
  direct8x8Inference: boolean;
  /** The most frames that can come before a frame in decoding order and after it in output order. */
  reorderDepth: number;
  vui: Vui;
}

export const MAX_STORED_FRAMES = 16;

const BASELINE = 66;
const CAVLC_444_INTRA = 44;
const CHROMA_FORMATS: readonly ChromaFormat[] = ["400", "420", "422", "444"];
const PROFILES_WITH_FORMAT = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];
const CONSTRAINT_SETS_0_TO_2 = 0xe0;
const CONSTRAINT_SET_1 = 0x40;
const CONSTRAINT_SET_3 = 0x10;

const PROFILE_NAMES: Readonly<Record<number, string>> = {
  44: "CAVLC 4:4:4 Intra",
  66: "Baseline",
  77: "Main",
  88: "Extended",
  100: "High",
  110: "High 10",
  122: "High 4:2:2",
  244: "High 4:4:4 Predictive",
};
const INTRA_PROFILE_NAMES: Readonly<Record<number, string>> = {
  110: "High 10 Intra",
  122: "High 4:2:2 Intra",
  244: "High 4:4:4 Intra",
};

/** The highest level_idc for each MaxDpbMbs of table A-1. */
// deno-fmt-ignore
const LEVEL_BUFFERS: readonly [number, number][] = [
  [10, 396], [11, 900], [20, 2376], [21, 4752], [30, 8100], [31, 18000], [32, 20480], [41, 32768], [42, 34816],
  [50, 110400], [52, 184320], [62, 696320],
];

/** MaxDpbFrames (A.3.1). A picture too large for its level shows that the level cannot be trusted. */
function bufferedFrames(level: number, { width, height }: PictureFormat): number {
  const macroblocks = LEVEL_BUFFERS.find(([highest]) => level <= highest)?.[1] ?? Infinity;
  return Math.min(MAX_STORED_FRAMES, Math.floor(macroblocks / (width * height / 256)) || MAX_STORED_FRAMES);
}

function readOrderCoding(reader: BitReader): OrderCoding {
  const type = reader.ueUpTo("pic_order_cnt_type", 2);
  if (type === 0) return { type, lsbBits: reader.ueUpTo("log2_max_pic_order_cnt_lsb_minus4", 12) + 4 };
  if (type === 2) return { type };
  const [deltaAlwaysZero, nonReferenceOffset, bottomOffset] = [reader.flag(), reader.se(), reader.se()];
  const length = reader.ueUpTo("num_ref_frames_in_pic_order_cnt_cycle", 255);
  const cycle = Array.from({ length }, () => reader.se());
  return { type: 1, deltaAlwaysZero, nonReferenceOffset, bottomOffset, cycle };
}

function readCrop(reader: BitReader, format: PictureFormat, framesOnly: boolean): PictureFormat["crop"] {
  const [shiftX, shiftY] = format.chroma === "400" ? [0, 0] : CHROMA_SHIFTS[format.chroma];
  const [unitX, unitY] = [1 << shiftX, (framesOnly ? 1 : 2) << shiftY];
  const [left, right, top, bottom] = [unitX, unitX, unitY, unitY].map((unit) => unit * reader.ue());
  const crop = { left, top, width: format.width - left - right, height: format.height - top - bottom };
  if (crop.width <= 0 || crop.height <= 0) throw damaged(`${reader.what} crops the whole picture away`);
  return crop;
}

/** Streams with a broken VUI exist, and nothing in it is needed to decode them. */
function readOptionalVui(reader: BitReader): Vui {
  try {
    if (reader.flag()) return readVui(reader);
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  return { presentation: DEFAULT_PRESENTATION };
}

/** @param rbsp The unescaped NAL unit. */
export function readSps(rbsp: Uint8Array): Sps {
  const reader = new BitReader(rbsp.subarray(1), "a sequence parameter set");
  const [profileIdc, constraints, level] = [reader.bits(8), reader.bits(8), reader.bits(8)];
  const id = reader.ueUpTo("seq_parameter_set_id", 31);

  const hasFormat = PROFILES_WITH_FORMAT.includes(profileIdc);
  const chroma = hasFormat ? CHROMA_FORMATS[reader.ueUpTo("chroma_format_idc", 3)] : "420";
  const separateColourPlanes = chroma === "444" && reader.flag();
  const lumaDepth = hasFormat ? reader.ueUpTo("bit_depth_luma_minus8", 6) + 8 : 8;
  const codedChromaDepth = hasFormat ? reader.ueUpTo("bit_depth_chroma_minus8", 6) + 8 : 8;
  const chromaDepth = chroma === "400" ? lumaDepth : codedChromaDepth;
  const lossless = hasFormat && reader.flag();
  const scalingLists = hasFormat && reader.flag() ? readScalingLists(reader, chroma === "444" ? 12 : 8) : undefined;

  const frameNumBits = reader.ueUpTo("log2_max_frame_num_minus4", 12) + 4;
  const orderCoding = readOrderCoding(reader);
  const maxReferenceFrames = reader.ueUpTo("max_num_ref_frames", MAX_STORED_FRAMES);
  const allowsFrameNumGaps = reader.flag();
  const [columns, mapRows] = [reader.ue() + 1, reader.ue() + 1];
  const framesOnly = reader.flag();
  const mbaff = !framesOnly && reader.flag();
  const direct8x8Inference = reader.flag() || !framesOnly;
  const [width, height] = [16 * columns, (framesOnly ? 16 : 32) * mapRows];
  const format = { width, height, chroma, lumaDepth, chromaDepth, crop: { left: 0, top: 0, width, height } };
  if (reader.flag()) format.crop = readCrop(reader, format, framesOnly);
  const vui = readOptionalVui(reader);

  const intraProfile = constraints & CONSTRAINT_SET_3 ? INTRA_PROFILE_NAMES[profileIdc] : undefined;
  const isIntra = intraProfile !== undefined || profileIdc === CAVLC_444_INTRA;
  const isConstrained = profileIdc === BASELINE && (constraints & CONSTRAINT_SET_1) !== 0;
  const impliedDepth = isIntra ? 0 : Math.max(maxReferenceFrames, bufferedFrames(level, format));
  return {
    id,
    profile: isConstrained ? "Constrained Baseline" : intraProfile ?? PROFILE_NAMES[profileIdc] ?? `${profileIdc}`,
    mayHaveBSlices: !isIntra && profileIdc !== BASELINE,
    hasHighTools: hasFormat || (constraints & CONSTRAINT_SETS_0_TO_2) === 0,
    format,
    separateColourPlanes,
    lossless,
    scalingLists,
    frameNumBits,
    orderCoding,
    maxReferenceFrames,
    allowsFrameNumGaps,
    framesOnly,
    mbaff,
    direct8x8Inference,
    reorderDepth: orderCoding.type === 2 ? 0 : vui.reorderDepth ?? impliedDepth,
    vui,
  };
}

export function sequenceScalingLists(sps: Sps): ScalingLists {
  return sps.scalingLists ?? FLAT_LISTS;
}

import { damaged, unsupported } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME, STRUCTURE_TOP_FIELD } from "../../common/kernels/descriptors.ts";
import { MAX_LIST_LENGTH } from "../layout/slices.ts";
import { SLICE_TYPE_B, SLICE_TYPE_I, SLICE_TYPE_P } from "../layout/syntax.ts";
import { isReferenceUnit, NAL_IDR_SLICE, nalType } from "./nal_types.ts";
import type { ParameterSets } from "./parameter_sets.ts";
import type { Pps } from "./pps.ts";

/** One step of ref_pic_list_modification(). */
export interface ListChange {
  /** modification_of_pic_nums_idc: 0 subtracts, 1 adds, 2 names a long-term picture. */
  kind: number;
  value: number;
}

/** One memory_management_control_operation, with the operands that it has. */
export interface MarkingOperation {
  operation: number;
  /** difference_of_pic_nums_minus1 or long_term_pic_num. */
  picture: number;
  /** long_term_frame_idx or max_long_term_frame_idx_plus1. */
  index: number;
}

/** The weight and offset of luma, and of Cb and Cr, where they are not the default. */
export interface EntryWeights {
  luma?: [number, number];
  chroma?: [number, number][];
}

export interface WeightTable {
  log2Denominators: [number, number];
  lists: EntryWeights[][];
}

/** A slice's header (7.3.3), and where its data is. */
export interface SliceHeader {
  pps: Pps;
  isIdr: boolean;
  isReference: boolean;
  firstMacroblock: number;
  /** One of the SLICE_TYPE_ values. */
  type: number;
  frameNum: number;
  /** One of the STRUCTURE_ values. */
  structure: number;
  idrId: number;
  orderLsb: number;
  /** delta_pic_order_cnt. For pic_order_cnt_type 0, the second is delta_pic_order_cnt_bottom. */
  orderDeltas: [number, number];
  isRedundant: boolean;
  spatialDirect: boolean;
  /** One for each list that the slice has. */
  listLengths: number[];
  listChanges: ListChange[][];
  weights?: WeightTable;
  /** long_term_reference_flag of an IDR picture. */
  isLongTerm: boolean;
  /** Undefined for the sliding window. */
  marking?: MarkingOperation[];
  cabacInitIdc: number;
  qp: number;
  disableDeblockingIdc: number;
  filterOffsets: [number, number];
  /** The unescaped NAL unit, and the bit at which slice_data() starts in it. */
  rbsp: Uint8Array;
  firstBit: number;
}

/** Each field of each stored frame can be named twice: to make it long-term, and to drop it. */
const MAX_MARKING_OPERATIONS = 68;

function readListChanges(reader: BitReader, length: number): ListChange[] {
  const changes: ListChange[] = [];
  if (!reader.flag()) return changes;
  for (let kind; (kind = reader.ueUpTo("modification_of_pic_nums_idc", 3)) !== 3;) {
    if (changes.length === length) throw damaged(`${reader.what} reorders more references than it has`);
    changes.push({ kind, value: reader.ueUpTo("abs_diff_pic_num_minus1", 2 ** 17) });
  }
  return changes;
}

function readWeights(reader: BitReader, listLengths: number[], hasChroma: boolean): WeightTable {
  const luma = reader.ueUpTo("luma_log2_weight_denom", 7);
  const chroma = hasChroma ? reader.ueUpTo("chroma_log2_weight_denom", 7) : 0;
  const readPair = (): [number, number] => [
    reader.seBetween("a weight", -128, 128),
    reader.seBetween("a weight's offset", -128, 127),
  ];
  const readEntry = (): EntryWeights => ({
    luma: reader.flag() ? readPair() : undefined,
    chroma: hasChroma && reader.flag() ? [readPair(), readPair()] : undefined,
  });
  return { log2Denominators: [luma, chroma], lists: listLengths.map((length) => Array.from({ length }, readEntry)) };
}

function readMarking(reader: BitReader): MarkingOperation[] {
  const operations: MarkingOperation[] = [];
  for (let operation; (operation = reader.ueUpTo("memory_management_control_operation", 6)) !== 0;) {
    if (operations.length === MAX_MARKING_OPERATIONS) throw damaged(`${reader.what} has too many marking operations`);
    const picture = operation <= 3 ? reader.ue() : 0;
    const index = [3, 4, 6].includes(operation) ? reader.ueUpTo("long_term_frame_idx", 16) : 0;
    operations.push({ operation, picture, index });
  }
  return operations;
}

function readOrderFields(reader: BitReader, pps: Pps, isFrame: boolean): [lsb: number, deltas: [number, number]] {
  const coding = pps.sps.orderCoding;
  if (coding.type === 2 || (coding.type === 1 && coding.deltaAlwaysZero)) return [0, [0, 0]];
  const lsb = coding.type === 0 ? reader.bits(coding.lsbBits) : 0;
  return [lsb, [coding.type === 1 ? reader.se() : 0, pps.hasBottomFieldOrder && isFrame ? reader.se() : 0]];
}

function readListLengths(reader: BitReader, pps: Pps, type: number, isFrame: boolean): number[] {
  if (type === SLICE_TYPE_I) return [];
  const isOverridden = reader.flag();
  const longest = isFrame ? MAX_LIST_LENGTH / 2 : MAX_LIST_LENGTH;
  return pps.defaultListLengths.slice(0, type === SLICE_TYPE_B ? 2 : 1)
    .map((length) => reader.inRange("num_ref_idx_active", isOverridden ? reader.ue() + 1 : length, 1, longest));
}

function readSliceType(reader: BitReader, sets: ParameterSets): [number, Pps] {
  const type = reader.ueUpTo("slice_type", 9) % 5;
  const pps = sets.activate(reader.ueUpTo("pic_parameter_set_id", 255));
  if (type <= SLICE_TYPE_I) return [type, pps];
  if (pps.sps.profile === "Extended") throw unsupported("H.264 with SP and SI slices");
  throw damaged(`${reader.what} claims an SP or SI slice, which the ${pps.sps.profile} profile lacks`);
}

export function readSliceHeader(rbsp: Uint8Array, sets: ParameterSets): SliceHeader {
  const reader = new BitReader(rbsp, "a slice header");
  reader.skip(8);
  const [isIdr, isReference] = [nalType(rbsp) === NAL_IDR_SLICE, isReferenceUnit(rbsp)];
  const firstMacroblock = reader.ue();
  const [type, pps] = readSliceType(reader, sets);
  if (isIdr && (type !== SLICE_TYPE_I || !isReference)) throw damaged("an IDR slice is not an intra reference slice");
  const { sps } = pps;
  const frameNum = reader.bits(sps.frameNumBits);
  const isFrame = sps.framesOnly || !reader.flag();
  const structure = isFrame ? STRUCTURE_FRAME : reader.flag() ? STRUCTURE_BOTTOM_FIELD : STRUCTURE_TOP_FIELD;
  const addresses = sps.format.width * sps.format.height / (isFrame && !sps.mbaff ? 256 : 512);
  reader.inRange("first_mb_in_slice", firstMacroblock, 0, addresses - 1);
  const idrId = isIdr ? reader.ue() : 0;
  const [orderLsb, orderDeltas] = readOrderFields(reader, pps, isFrame);
  const isRedundant = pps.hasRedundantCount && reader.ue() > 0;

  const spatialDirect = type === SLICE_TYPE_B && reader.flag();
  const listLengths = readListLengths(reader, pps, type, isFrame);
  const listChanges = listLengths.map((length) => readListChanges(reader, length));
  const hasWeights = type === SLICE_TYPE_P
    ? pps.weightedPrediction
    : type === SLICE_TYPE_B && pps.weightedBipredIdc === 1;
  const weights = hasWeights ? readWeights(reader, listLengths, sps.format.chroma !== "400") : undefined;
  if (isIdr) reader.skip(1); // no_output_of_prior_pics_flag: every coded frame is output.
  const isLongTerm = isIdr && reader.flag();
  const marking = isReference && !isIdr && reader.flag() ? readMarking(reader) : undefined;

  const cabacInitIdc = pps.cabac && type !== SLICE_TYPE_I ? reader.ueUpTo("cabac_init_idc", 2) : 0;
  const qp = reader.inRange("SliceQP", pps.initialQp + reader.se(), -6 * (sps.format.lumaDepth - 8), 51);
  const disableDeblockingIdc = pps.hasDeblockingControl ? reader.ueUpTo("disable_deblocking_filter_idc", 2) : 0;
  const readOffset = (): number =>
    pps.hasDeblockingControl && disableDeblockingIdc !== 1 ? 2 * reader.seBetween("a filter offset", -6, 6) : 0;
  const filterOffsets: [number, number] = [readOffset(), readOffset()];
  if (pps.cabac) reader.skip(-reader.position & 7);
  return {
    pps,
    isIdr,
    isReference,
    firstMacroblock,
    type,
    frameNum,
    structure,
    idrId,
    orderLsb,
    orderDeltas,
    isRedundant,
    spatialDirect,
    listLengths,
    listChanges,
    weights,
    isLongTerm,
    marking,
    cabacInitIdc,
    qp,
    disableDeblockingIdc,
    filterOffsets,
    rbsp,
    firstBit: reader.position,
  };
}

/** 7.4.1.2.4: whether two slices can belong to one picture. */
export function sharePicture(a: SliceHeader, b: SliceHeader): boolean {
  return a.pps.sps === b.pps.sps && a.frameNum === b.frameNum && a.structure === b.structure &&
    a.isReference === b.isReference && a.isIdr === b.isIdr && a.idrId === b.idrId && a.orderLsb === b.orderLsb &&
    a.orderDeltas[0] === b.orderDeltas[0] && a.orderDeltas[1] === b.orderDeltas[1];
}

/** Whether the picture has memory_management_control_operation 5, which restarts all counting. */
export function resetsMemory(header: SliceHeader): boolean {
  return header.marking?.some(({ operation }) => operation === 5) ?? false;
}

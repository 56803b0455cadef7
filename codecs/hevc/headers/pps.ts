/** The picture parameter set (7.3.2.3). It may arrive before its sequence parameter set, so it is read without. */

import { BitReader } from "../../common/bit_reader.ts";
import { readScalingFactors } from "./scaling_lists.ts";

/** Above what any level allows (20 by 22). */
const MAX_TILES_A_SIDE = 64;

export interface Deblocking {
  disabled: boolean;
  betaOffset: number;
  tcOffset: number;
}

/** How a picture is divided in one direction. */
export interface TileSpacing {
  count: number;
  /** Sizes in coding tree blocks of all but the last; unset for uniform spacing. */
  sizes?: number[];
}

interface Tiles {
  columns: TileSpacing;
  rows: TileSpacing;
  filterAcross: boolean;
}

interface RangeExtension {
  log2MaxTransformSkipSize: number;
  crossComponentPrediction: boolean;
  chromaQpOffsetDepth: number;
  /** Cb and Cr offsets that a coding unit can choose from; empty if the tool is off. */
  chromaQpOffsetList: [number, number][];
  log2SaoOffsetScales: [number, number];
}

export interface Pps {
  id: number;
  spsId: number;
  dependentSegments: boolean;
  outputFlagPresent: boolean;
  extraSliceHeaderBits: number;
  signHiding: boolean;
  cabacInitPresent: boolean;
  defaultListLengths: number[];
  initQp: number;
  constrainedIntra: boolean;
  transformSkip: boolean;
  /** diff_cu_qp_delta_depth; unset if coding units cannot change the QP. */
  qpDeltaDepth?: number;
  chromaQpOffsets: [number, number];
  sliceChromaQpOffsets: boolean;
  weightedPrediction: boolean;
  weightedBiprediction: boolean;
  transquantBypass: boolean;
  wavefronts: boolean;
  tiles?: Tiles;
  filterAcrossSlices: boolean;
  deblockingOverride: boolean;
  deblocking: Deblocking;
  scalingFactors?: Uint8Array;
  listsModification: boolean;
  log2ParallelMergeLevel: number;
  sliceHeaderExtension: boolean;
  range: RangeExtension;
  usesScreenContent: boolean;
}

const NO_RANGE_EXTENSION: RangeExtension = {
  log2MaxTransformSkipSize: 2,
  crossComponentPrediction: false,
  chromaQpOffsetDepth: 0,
  chromaQpOffsetList: [],
  log2SaoOffsetScales: [0, 0],
};

export function readChromaQpOffsets(reader: BitReader): [number, number] {
  return [reader.seBetween("cb_qp_offset", -12, 12), reader.seBetween("cr_qp_offset", -12, 12)];
}

export function readDeblocking(reader: BitReader): Deblocking {
  const disabled = reader.flag();
  return {
    disabled,
    betaOffset: disabled ? 0 : 2 * reader.seBetween("beta_offset_div2", -6, 6),
    tcOffset: disabled ? 0 : 2 * reader.seBetween("tc_offset_div2", -6, 6),
  };
}

function readTiles(reader: BitReader): Tiles {
  const columns: TileSpacing = { count: reader.ueUpTo("num_tile_columns_minus1", MAX_TILES_A_SIDE - 1) + 1 };
  const rows: TileSpacing = { count: reader.ueUpTo("num_tile_rows_minus1", MAX_TILES_A_SIDE - 1) + 1 };
  if (!reader.flag()) { // uniform_spacing_flag
    for (const spacing of [columns, rows]) {
      spacing.sizes = Array.from({ length: spacing.count - 1 }, () => reader.ue() + 1);
    }
  }
  return { columns, rows, filterAcross: reader.flag() };
}

function readRangeExtension(reader: BitReader, transformSkip: boolean): RangeExtension {
  const range = { ...NO_RANGE_EXTENSION };
  if (transformSkip) range.log2MaxTransformSkipSize = reader.ueUpTo("log2_max_transform_skip_block_size_minus2", 3) + 2;
  range.crossComponentPrediction = reader.flag();
  if (reader.flag()) { // chroma_qp_offset_list_enabled_flag
    range.chromaQpOffsetDepth = reader.ueUpTo("diff_cu_chroma_qp_offset_depth", 3);
    const length = reader.ueUpTo("chroma_qp_offset_list_len_minus1", 5) + 1;
    range.chromaQpOffsetList = Array.from({ length }, () => readChromaQpOffsets(reader));
  }
  range.log2SaoOffsetScales = [
    reader.ueUpTo("log2_sao_offset_scale_luma", 6),
    reader.ueUpTo("log2_sao_offset_scale_chroma", 6),
  ];
  return range;
}

function readExtensions(reader: BitReader, transformSkip: boolean): Pick<Pps, "range" | "usesScreenContent"> {
  if (!reader.flag()) return { range: NO_RANGE_EXTENSION, usesScreenContent: false };
  const [hasRange, hasMultilayer, has3d, hasScreenContent] = [0, 0, 0, 0].map(() => reader.flag());
  reader.skip(4); // pps_extension_4bits
  return {
    range: hasRange ? readRangeExtension(reader, transformSkip) : NO_RANGE_EXTENSION,
    // With every tool off, pps_scc_extension() is three zero bits.
    usesScreenContent: hasScreenContent && (hasMultilayer || has3d || reader.bits(3) !== 0),
  };
}

export function readPps(rbsp: Uint8Array): Pps {
  const reader = new BitReader(rbsp, "a picture parameter set");
  const start = {
    id: reader.ueUpTo("pps_pic_parameter_set_id", 63),
    spsId: reader.ueUpTo("pps_seq_parameter_set_id", 15),
    dependentSegments: reader.flag(),
    outputFlagPresent: reader.flag(),
    extraSliceHeaderBits: reader.bits(3),
    signHiding: reader.flag(),
    cabacInitPresent: reader.flag(),
    defaultListLengths: [0, 1].map(() => reader.ueUpTo("num_ref_idx_default_active_minus1", 14) + 1),
    initQp: reader.seBetween("init_qp_minus26", -74, 25) + 26,
    constrainedIntra: reader.flag(),
    transformSkip: reader.flag(),
    qpDeltaDepth: reader.flag() ? reader.ueUpTo("diff_cu_qp_delta_depth", 3) : undefined,
    chromaQpOffsets: readChromaQpOffsets(reader),
    sliceChromaQpOffsets: reader.flag(),
    weightedPrediction: reader.flag(),
    weightedBiprediction: reader.flag(),
    transquantBypass: reader.flag(),
  };
  const hasTiles = reader.flag();
  const wavefronts = reader.flag();
  const tiles = hasTiles ? readTiles(reader) : undefined;
  const filterAcrossSlices = reader.flag();
  const hasDeblockingControl = reader.flag();
  return {
    ...start,
    ...{ wavefronts, tiles, filterAcrossSlices },
    deblockingOverride: hasDeblockingControl && reader.flag(),
    deblocking: hasDeblockingControl ? readDeblocking(reader) : { disabled: false, betaOffset: 0, tcOffset: 0 },
    scalingFactors: reader.flag() ? readScalingFactors(reader) : undefined,
    listsModification: reader.flag(),
    log2ParallelMergeLevel: reader.ueUpTo("log2_parallel_merge_level_minus2", 4) + 2,
    sliceHeaderExtension: reader.flag(),
    ...readExtensions(reader, start.transformSkip),
  };
}

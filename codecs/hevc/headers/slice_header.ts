/** The slice segment header (7.3.6.1). */

import { damaged } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { unescapeRbsp } from "../../common/nal/rbsp.ts";
import { SLICE_TYPE_B, SLICE_TYPE_I } from "../layout/syntax.ts";
import { isIdr, isIrap } from "./nal_types.ts";
import type { ActiveSets } from "./parameter_sets.ts";
import { type Deblocking, readChromaQpOffsets, readDeblocking } from "./pps.ts";
import { MAX_DPB_SIZE, readShortTermSet, type ShortTermSet } from "./short_term_set.ts";
import type { Sps } from "./sps.ts";
import { readWeightTable } from "./weight_table.ts";

export interface LongTermEntry {
  pocLsb: number;
  /** DeltaPocMsbCycleLt; unset if the low bits alone identify the picture. */
  msbCycles?: number;
  used: boolean;
}

/** The fields that are the same in all slices of a picture and say what it may predict from. */
export interface ReferenceSet {
  pocLsb: number;
  shortTerm: ShortTermSet;
  longTerm: LongTermEntry[];
}

/** The fields that only P and B slices have. */
export interface InterFields {
  /** For each list in use, the position of each entry in RefPicListTemp (8.3.4). */
  lists: number[][];
  mvdL1Zero: boolean;
  cabacInit: boolean;
  /** Set with temporal motion vector prediction. */
  collocated?: { list: number; index: number };
  weights?: Int32Array;
  maxMergeCandidates: number;
}

/** What an independent segment codes and its dependent segments share. */
export interface Slice {
  type: number;
  isOutput: boolean;
  references: ReferenceSet;
  saoLuma: boolean;
  saoChroma: boolean;
  inter?: InterFields;
  qp: number;
  chromaQpOffsets: [number, number];
  cuChromaQpOffsets: boolean;
  deblocking: Deblocking;
  filterAcrossSlices: boolean;
}

export interface Segment {
  isFirst: boolean;
  noOutputOfPriorPictures: boolean;
  sets: ActiveSets;
  /** Raster address of its first coding tree unit. */
  address: number;
  /** Unset for a dependent segment. */
  slice?: Slice;
  data: Uint8Array;
  /** Where in `data` its second and later substreams are said to start. */
  entryPoints: number[];
}

/** u(v) for an index below `count`. */
function readIndex(reader: BitReader, name: string, count: number): number {
  return reader.inRange(name, reader.bits(count > 1 ? 32 - Math.clz32(count - 1) : 0), 0, count - 1);
}

function readLongTermEntries(reader: BitReader, sps: Sps, room: number): LongTermEntry[] {
  const candidates = sps.longTermCandidates;
  if (!candidates) return [];
  const fromSps = candidates.length > 0 ? reader.ueUpTo("num_long_term_sps", room) : 0;
  const length = fromSps + reader.ueUpTo("num_long_term_pics", room - fromSps);
  let cycles = 0;
  return Array.from({ length }, (_, i) => {
    const entry = i < fromSps
      ? candidates[readIndex(reader, "lt_idx_sps", candidates.length)]
      : { pocLsb: reader.bits(sps.log2MaxPocLsb), used: reader.flag() };
    if (i === fromSps) cycles = 0;
    return { ...entry, msbCycles: reader.flag() ? cycles += reader.ue() : undefined };
  });
}

function readReferenceSet(reader: BitReader, sps: Sps): ReferenceSet {
  const pocLsb = reader.bits(sps.log2MaxPocLsb);
  const shortTerm = reader.flag()
    ? sps.shortTermSets[readIndex(reader, "short_term_ref_pic_set_idx", sps.shortTermSets.length)]
    : readShortTermSet(reader, sps.shortTermSets, true);
  return { pocLsb, shortTerm, longTerm: readLongTermEntries(reader, sps, MAX_DPB_SIZE - shortTerm.length) };
}

/** NumPicTotalCurr. */
export function usedReferenceCount({ shortTerm, longTerm }: ReferenceSet): number {
  return [...shortTerm, ...longTerm].filter((entry) => entry.used).length;
}

function readInterFields(
  reader: BitReader,
  { sps, pps }: ActiveSets,
  isB: boolean,
  pictures: number,
  temporalMvp: boolean,
): InterFields {
  if (pictures === 0) throw damaged("an inter slice has no reference pictures");
  let lengths = pps.defaultListLengths.slice(0, isB ? 2 : 1);
  if (reader.flag()) lengths = lengths.map(() => reader.ueUpTo("num_ref_idx_active_minus1", 14) + 1);
  const lists = lengths.map((length) => {
    const isModified = pps.listsModification && pictures > 1 && reader.flag();
    return Array.from({ length }, (_, i) => isModified ? readIndex(reader, "list_entry", pictures) : i % pictures);
  });
  const mvdL1Zero = isB && reader.flag();
  const cabacInit = pps.cabacInitPresent && reader.flag();
  let collocated: InterFields["collocated"];
  if (temporalMvp) {
    const list = isB && !reader.flag() ? 1 : 0;
    collocated = { list, index: lengths[list] > 1 ? reader.ueUpTo("collocated_ref_idx", lengths[list] - 1) : 0 };
  }
  const isWeighted = isB ? pps.weightedBiprediction : pps.weightedPrediction;
  const weights = isWeighted ? readWeightTable(reader, sps, lengths) : undefined;
  const maxMergeCandidates = 5 - reader.ueUpTo("five_minus_max_num_merge_cand", 4);
  return { lists, mvdL1Zero, cabacInit, collocated, weights, maxMergeCandidates };
}

function readSlice(reader: BitReader, sets: ActiveSets, nalType: number): Slice {
  const { sps, pps } = sets;
  reader.skip(pps.extraSliceHeaderBits);
  const type = reader.ueUpTo("slice_type", 2);
  const isOutput = !pps.outputFlagPresent || reader.flag();
  const references = isIdr(nalType) ? { pocLsb: 0, shortTerm: [], longTerm: [] } : readReferenceSet(reader, sps);
  const temporalMvp = !isIdr(nalType) && sps.temporalMvp && reader.flag();
  const saoLuma = sps.sao && reader.flag();
  const saoChroma = sps.sao && sps.format.chroma !== "400" && reader.flag();
  const inter = type === SLICE_TYPE_I
    ? undefined
    : readInterFields(reader, sets, type === SLICE_TYPE_B, usedReferenceCount(references), temporalMvp);
  const qp = reader.inRange("SliceQpY", pps.initQp + reader.se(), -6 * (sps.format.lumaDepth - 8), 51);
  const chromaQpOffsets: [number, number] = pps.sliceChromaQpOffsets ? readChromaQpOffsets(reader) : [0, 0];
  const cuChromaQpOffsets = pps.range.chromaQpOffsetList.length > 0 && reader.flag();
  const deblocking = pps.deblockingOverride && reader.flag() ? readDeblocking(reader) : pps.deblocking;
  const hasFilter = saoLuma || saoChroma || !deblocking.disabled;
  const filterAcrossSlices = pps.filterAcrossSlices && (!hasFilter || reader.flag());
  return {
    ...{ type, isOutput, references, saoLuma, saoChroma, inter },
    ...{ qp, chromaQpOffsets, cuChromaQpOffsets, deblocking, filterAcrossSlices },
  };
}

/** The sizes of all substreams but the last, emulation prevention bytes included (7.4.7.1). */
function readSubstreamSizes(reader: BitReader, { sps }: ActiveSets): number[] {
  const length = reader.ueUpTo("num_entry_point_offsets", sps.widthInCtbs * sps.heightInCtbs);
  const bits = length > 0 ? reader.ueUpTo("offset_len_minus1", 31) + 1 : 0;
  return Array.from({ length }, () => reader.bits(bits) + 1);
}

/** Turns sizes in the escaped unit into offsets from `dataStart` in the unescaped one. */
function locateSubstreams(sizes: readonly number[], dataStart: number, removed: readonly number[]): number[] {
  let escaped = dataStart, passed = 0;
  for (; removed[passed] <= escaped; passed++) escaped++;
  return sizes.map((size) => {
    for (escaped += size; removed[passed] < escaped;) passed++;
    return escaped - passed - dataStart;
  });
}

/**
 * @param payload Still escaped.
 * @param activate Finds the parameter sets for a slice_pic_parameter_set_id.
 */
export function readSegment(payload: Uint8Array, nalType: number, activate: (ppsId: number) => ActiveSets): Segment {
  const removed: number[] = [];
  const rbsp = unescapeRbsp(payload, removed);
  const reader = new BitReader(rbsp, "a slice header");
  const isFirst = reader.flag();
  const noOutputOfPriorPictures = isIrap(nalType) && reader.flag();
  const sets = activate(reader.ueUpTo("slice_pic_parameter_set_id", 63));
  const { sps, pps } = sets;
  const isDependent = !isFirst && pps.dependentSegments && reader.flag();
  const address = isFirst ? 0 : readIndex(reader, "slice_segment_address", sps.widthInCtbs * sps.heightInCtbs);
  const slice = isDependent ? undefined : readSlice(reader, sets, nalType);
  const sizes = pps.tiles || pps.wavefronts ? readSubstreamSizes(reader, sets) : [];
  if (pps.sliceHeaderExtension) reader.skip(8 * reader.ueUpTo("slice_segment_header_extension_length", 256));
  if (!reader.flag()) throw damaged("a slice header does not end where it should");
  const dataStart = (reader.position + 7) >> 3;
  const entryPoints = locateSubstreams(sizes, dataStart, removed);
  return { isFirst, noOutputOfPriorPictures, sets, address, slice, data: rbsp.subarray(dataStart), entryPoints };
}

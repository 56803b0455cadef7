import { bytesOf } from "../../../runtime/bytes.ts";
import type { CodedPicture, PictureHeader } from "../../common/codec.ts";
import { CHROMA_SHIFTS, type PictureFormat, type Presentation } from "../../common/format.ts";
import { STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME, STRUCTURE_TOP_FIELD } from "../../common/kernels/descriptors.ts";
import type { Timing } from "../../common/packet.ts";
import type { SliceHeader } from "../headers/slice_header.ts";
import type { Sps } from "../headers/sps.ts";
import { EDGES_WORDS } from "../layout/edges.ts";
import { MB_WORDS, VECTOR_SET_WORDS } from "../layout/macroblocks.ts";
import * as p from "../layout/parameters.ts";
import * as s from "../layout/slices.ts";
import * as x from "../layout/syntax.ts";
import type { Frame, Reference } from "./frame.ts";
import { type ListEntry, ReferenceTable } from "./reference_table.ts";

const PADDING = new Uint8Array(x.SLICE_DATA_PADDING);

/** The first row of a stretch is parsed twice, and each has a parser state of its own. */
const MIN_STRETCH_ROWS = 2;
const MAX_STRETCHES = 24;

/** Samples in a macroblock, over all planes. */
export function macroblockSamples({ chroma }: PictureFormat): number {
  const [shiftX, shiftY] = CHROMA_SHIFTS[chroma];
  return 256 + (chroma === "400" ? 0 : 512 >> (shiftX + shiftY));
}

/** What a picture needs besides its slices. */
export interface PictureSetup extends Reference {
  sps: Sps;
  presentation: Presentation;
  timing?: Timing;
  isReference: boolean;
  isKey: boolean;
  /** USES_ bits that do not follow from the parameter sets. */
  flags: number;
}

/** A slice's entries in the `slices` and `syntax` sections. */
interface SliceWords {
  stored: Int32Array;
  syntax: Int32Array;
}

function stopBitOf(rbsp: Uint8Array): number {
  const last = rbsp.findLastIndex((byte) => byte !== 0);
  return 8 * last + Math.clz32(rbsp[last] & -rbsp[last]) - 24;
}

function indexIn<T>(items: T[], item: T): number {
  const known = items.indexOf(item);
  return known >= 0 ? known : items.push(item) - 1;
}

/** Gathers the slices of one picture into the sections that the `parse` kernel starts from. */
export class PictureBuilder {
  readonly #references: ReferenceTable;
  /** By first macroblock, since Baseline slices may come in any order. */
  readonly #slices = new Map<number, SliceWords>();
  readonly #units: Uint8Array[] = [];
  readonly #scalingSets: Uint8Array[] = [];
  readonly #collocated: Frame[] = [];
  #unitBytes = 0;
  #codedBytes = 0;

  constructor(readonly setup: PictureSetup) {
    const { sps, structure } = setup;
    this.#references = new ReferenceTable(setup, sps.format, sps.mbaff && structure === STRUCTURE_FRAME);
  }

  hasSliceAt(macroblock: number): boolean {
    return this.#slices.has(macroblock);
  }

  /** @param codedBytes Size of the slice in the stream. */
  addSlice(header: SliceHeader, lists: ListEntry[][], codedBytes: number): void {
    const { pps, weights, type, rbsp, filterOffsets, disableDeblockingIdc } = header;
    const { stored, syntax } = this.#newSlice(header.firstMacroblock, type, lists, weights);
    const isImplicit = type === x.SLICE_TYPE_B && pps.weightedBipredIdc === 2;
    stored[s.SLICE_WEIGHTING] = weights
      ? s.WEIGHTING_EXPLICIT
      : isImplicit
      ? s.WEIGHTING_IMPLICIT
      : s.WEIGHTING_DEFAULT;
    stored.set(weights?.log2Denominators ?? [], s.SLICE_LOG2_DENOMINATORS);
    stored[s.SLICE_SCALING_SET] = indexIn(this.#scalingSets, pps.scalingSet);

    syntax[x.HEADER_UNIT_START] = this.#unitBytes;
    syntax[x.HEADER_FIRST_BIT] = header.firstBit;
    syntax[x.HEADER_STOP_BIT] = stopBitOf(rbsp);
    syntax[x.HEADER_FLAGS] = (pps.cabac ? x.HEADER_CABAC : 0) | (pps.transform8x8 ? x.HEADER_TRANSFORM_8X8 : 0) |
      (pps.constrainedIntra ? x.HEADER_CONSTRAINED_INTRA : 0) | (header.spatialDirect ? x.HEADER_SPATIAL_DIRECT : 0) |
      (disableDeblockingIdc !== 1 ? x.HEADER_DEBLOCKS : 0) | (disableDeblockingIdc === 0 ? x.HEADER_FILTERS_ACROSS : 0);
    syntax[x.HEADER_CABAC_INIT_IDC] = header.cabacInitIdc;
    syntax[x.HEADER_QP] = header.qp;
    syntax.set(pps.chromaQpOffsets, x.HEADER_CHROMA_QP_OFFSETS);
    syntax[x.HEADER_FILTER_OFFSETS] = filterOffsets[0] & 0xff | (filterOffsets[1] & 0xff) << 8;
    if (type === x.SLICE_TYPE_B) this.#setCollocated(syntax, lists[1][0]);

    this.#units.push(rbsp);
    this.#unitBytes += rbsp.length;
    this.#codedBytes += codedBytes;
  }

  /** Makes the picture one without data, which concealment fills from `source`, or else with grey. */
  addEmptySlice(source?: ListEntry): void {
    // No macroblock has the address, so the slice is never started.
    this.#newSlice(2 ** 30, source ? x.SLICE_TYPE_P : x.SLICE_TYPE_I, source ? [[source]] : [], undefined);
  }

  build(): CodedPicture {
    const { sps, frame, structure } = this.setup;
    const { format } = sps;
    const slices = [...this.#slices].sort(([a], [b]) => a - b).map(([, slice]) => slice);
    const isField = structure !== STRUCTURE_FRAME;
    const frameMacroblocks = format.width * format.height / 256;
    const macroblocks = isField ? frameMacroblocks / 2 : frameMacroblocks;
    const hasCornerMotion = sps.framesOnly && sps.direct8x8Inference;

    const parameters = new Int32Array(p.PARAMETER_WORDS);
    parameters[p.PARAMETER_TOOLS] = (this.#references.isMbaff ? p.TOOL_MBAFF : 0) |
      (sps.lossless ? p.TOOL_LOSSLESS : 0) |
      (slices.some(({ syntax }) => syntax[x.HEADER_FLAGS] & x.HEADER_DEBLOCKS) ? p.TOOL_DEBLOCKING : 0);
    const syntax = new Int32Array(x.SYNTAX_WORDS);
    syntax[x.SYNTAX_FLAGS] = this.setup.flags | (sps.direct8x8Inference ? x.USES_DIRECT_8X8_INFERENCE : 0) |
      (frame.hasMotion ? x.USES_MOTION_STORE : 0) | (hasCornerMotion ? x.USES_CORNER_MOTION : 0);
    syntax[x.SYNTAX_SLICE_COUNT] = slices.length;
    syntax[x.SYNTAX_CONCEALING_SLICE] = slices.findIndex(({ stored }) => stored[s.SLICE_LIST_LENGTHS] > 0);

    const stretches = this.#stretches(slices, macroblocks);
    const stateBytes = x.STATE_FIXED_BYTES + x.NEIGHBOUR_ROWS * (format.width / 16 + 2) * x.NEIGHBOUR_BYTES;

    return {
      type: "coded",
      header: this.#header(slices),
      sections: {
        parameters: bytesOf(parameters),
        slices: slices.map(({ stored }) => bytesOf(stored)),
        references: bytesOf(new Int32Array(this.#references.words)),
        scaling: this.#scalingSets,
        macroblocks: macroblocks * 4 * MB_WORDS,
        vectors: macroblocks * 4 * VECTOR_SET_WORDS,
        coefficients: macroblocks * 4 * macroblockSamples(format),
        edges: macroblocks * 4 * EDGES_WORDS,
        syntax: [syntax, ...slices.map((slice) => slice.syntax)].map(bytesOf),
        "slice data": [...this.#units, PADDING],
        "parser state": stateBytes * Math.max(1, stretches.length),
        stretches: bytesOf(Int32Array.from(stretches)),
      },
      timing: this.setup.timing,
      carryBytes: !frame.hasMotion
        ? 0
        : frameMacroblocks * (hasCornerMotion ? x.CORNER_MOTION_BYTES : x.FULL_MOTION_BYTES),
      parseSources: this.#collocated.map(({ id, isCodedAsFields }) => ({
        id: id!,
        whole: isCodedAsFields !== isField,
      })),
    };
  }

  /** A picture that is expected to have losses would not report them, and is left whole. */
  #stretches(slices: SliceWords[], macroblocks: number): number[] {
    const starts = slices.map(({ syntax }) => syntax[x.HEADER_FIRST_MACROBLOCK]);
    if (starts.length < 2 || starts[0] !== 0 || this.setup.flags & x.USES_SILENT_CONCEALMENT) return [];
    const addresses = macroblocks >> Number(this.#references.isMbaff);
    const shortest = Math.max(MIN_STRETCH_ROWS * this.setup.sps.format.width / 16, addresses / MAX_STRETCHES);
    const firstSlices = [0];
    starts.forEach((start, slice) => {
      if (start >= starts[firstSlices.at(-1)!] + shortest && start + shortest <= addresses) firstSlices.push(slice);
    });
    return firstSlices.length > 1 ? firstSlices : [];
  }

  #header(slices: SliceWords[]): PictureHeader {
    const { sps, frame, structure, presentation, isReference, isKey } = this.setup;
    const has = (type: number): boolean => slices.some(({ syntax }) => syntax[x.HEADER_TYPE] === type);
    return {
      id: frame.id!,
      ...(structure !== STRUCTURE_FRAME && { field: structure === STRUCTURE_TOP_FIELD ? "top" : "bottom" }),
      format: sps.format,
      presentation,
      bandHeight: 16 * p.BAND_MACROBLOCK_ROWS,
      references: this.#references.ids,
      isReference,
      info: {
        type: has(x.SLICE_TYPE_B) ? "B" : has(x.SLICE_TYPE_P) ? "P" : "I",
        key: isKey,
        order: frame.order(structure),
        bytes: this.#codedBytes,
        qp: slices[0].syntax[x.HEADER_QP],
        profile: sps.profile,
      },
    };
  }

  #newSlice(firstMacroblock: number, type: number, lists: ListEntry[][], weights: SliceHeader["weights"]): SliceWords {
    const slice = { stored: new Int32Array(s.SLICE_WORDS), syntax: new Int32Array(x.HEADER_WORDS) };
    slice.stored[s.SLICE_FIRST_REFERENCE] = this.#references.add(lists, weights);
    slice.stored.set(lists.map((list) => list.length), s.SLICE_LIST_LENGTHS);
    slice.syntax[x.HEADER_FIRST_MACROBLOCK] = firstMacroblock;
    slice.syntax[x.HEADER_TYPE] = type;
    slice.syntax[x.HEADER_COLLOCATED] = -1;
    this.#slices.set(firstMacroblock, slice);
    return slice;
  }

  /** Table 8-6, and the choice of a macroblock of a field pair in 8.4.1.2.1. */
  #setCollocated(syntax: Int32Array, { frame, structure, isMissing }: ListEntry): void {
    if (isMissing || !frame.hasMotion) return;
    const current = this.setup;
    const [top, bottom] = frame.orders.map((order) => Math.abs(order - current.frame.order()));
    const nearerField = top < bottom ? STRUCTURE_TOP_FIELD : STRUCTURE_BOTTOM_FIELD;
    const field = structure === STRUCTURE_FRAME ? nearerField : frame.isCodedAsFields ? structure : current.structure;
    syntax[x.HEADER_COLLOCATED] = indexIn(this.#collocated, frame);
    syntax[x.HEADER_COLLOCATED_PARITY] = field - STRUCTURE_TOP_FIELD;
    if (frame.isCodedAsFields) syntax[x.HEADER_FLAGS] |= x.HEADER_COLLOCATED_FIELDS;
  }
}

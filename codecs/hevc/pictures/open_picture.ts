/** Collects the slice segments of one picture into the sections that the `parse` kernel starts from. */

import { bytesOf } from "../../../runtime/bytes.ts";
import { type CodedPicture, MISSING_FRAME, type PictureHash } from "../../common/codec.ts";
import { checkPacketSize } from "../../common/limits.ts";
import type { Timing } from "../../common/packet.ts";
import { isIrap } from "../headers/nal_types.ts";
import { type ActiveSets, decodingRank } from "../headers/parameter_sets.ts";
import { type Segment, type Slice, usedReferenceCount } from "../headers/slice_header.ts";
import * as s from "../layout/syntax.ts";
import { parsedSectionBytes, storedMotionBytes } from "./capacities.ts";
import { bitIf, parameterWords, syntaxWords } from "./parameter_sections.ts";
import type { PictureBuffer, Reference } from "./picture_buffer.ts";
import { sharedSegmentWords, sliceWords } from "./slice_sections.ts";
import { type Entry, stretchWords } from "./stretches.ts";

/** What a picture's first slice settles. */
export interface PictureStart {
  id: number;
  nalType: number;
  poc: number;
  isOutput: boolean;
  isReference: boolean;
  sets: ActiveSets;
  /** RefPicListTemp0 and RefPicListTemp1. */
  candidates: Reference[][];
}

/** Adds a value to a list unless it is there, and gives its index. */
function intern(list: number[], value: number): number {
  return list.includes(value) ? list.indexOf(value) : list.push(value) - 1;
}

export class OpenPicture {
  hash: PictureHash | undefined;
  #damage: string | undefined;
  readonly #slices: Slice[] = [];
  readonly #segments: Int32Array[] = [];
  readonly #entries: Entry[] = [];
  readonly #data: Uint8Array[] = [];
  readonly #referenceIds: number[] = [];
  readonly #collocatedIds: number[] = [];
  #dataBytes = 0;
  #codedBytes = 0;
  #lastRank = -1;

  constructor(readonly start: PictureStart, private readonly buffer: PictureBuffer, private readonly timing?: Timing) {}

  /** Whether a segment that is not flagged as a first belongs here, rather than to a picture that lost its first. */
  isContinuedBy({ sets, slice, address }: Segment, nalType: number): boolean {
    const first = this.#slices[0].references;
    if (sets !== this.start.sets || nalType !== this.start.nalType) return false;
    if (decodingRank(sets, address) <= this.#lastRank) return false;
    return !slice ||
      (slice.references.pocLsb === first.pocLsb && usedReferenceCount(slice.references) === usedReferenceCount(first));
  }

  add({ slice, address, data, entryPoints }: Segment, codedBytes: number): void {
    checkPacketSize(this.#dataBytes + data.length, "a coded picture");
    const words = slice ? this.#addSlice(slice) : this.#segments.at(-1)!.slice();
    words[s.SEGMENT_FLAGS] |= bitIf(!slice, s.SEGMENT_DEPENDENT);
    words[s.SEGMENT_SLICE] = this.#slices.length - 1;
    words[s.SEGMENT_ADDRESS] = address;
    const segment = this.#segments.length, dataStart = words[s.SEGMENT_DATA_START] = this.#dataBytes;
    this.#entries.push({ segment, address, isDependent: !slice, dataStart });
    for (const at of entryPoints) this.#entries.push({ segment, dataStart: dataStart + Math.min(at, data.length) });
    words[s.SEGMENT_DATA_END] = this.#dataBytes += data.length;
    this.#segments.push(words);
    this.#data.push(data);
    this.#codedBytes += codedBytes;
    this.#lastRank = decodingRank(this.start.sets, address);
  }

  finish(): CodedPicture {
    const { id, nalType, poc, isReference, sets } = this.start;
    const { vps, sps, pps } = sets;
    const slices = this.#slices;
    const type = (["B", "P", "I"] as const)[slices.reduce((min, slice) => Math.min(min, slice.type), s.SLICE_TYPE_I)];
    const stretches = stretchWords(sets, this.#entries);
    return {
      type: "coded",
      header: {
        id,
        format: sps.format,
        presentation: { ...sps.presentation, frameRate: sps.presentation.frameRate ?? vps?.frameRate },
        bandHeight: 1 << sps.sizes.log2Ctb,
        references: this.#referenceIds,
        isReference,
        info: {
          type,
          key: isIrap(nalType),
          order: poc,
          bytes: this.#codedBytes,
          qp: slices[0].qp,
          profile: sps.profile,
        },
        hash: this.hash,
        damage: this.#damage,
      },
      sections: {
        parameters: bytesOf(parameterWords(sets, slices)),
        slices: bytesOf(sliceWords(slices)),
        weights: slices.flatMap(({ inter }) => inter?.weights ? [bytesOf(inter.weights)] : []),
        scaling: sps.scalingFactors ? pps.scalingFactors ?? sps.scalingFactors : [],
        syntax: bytesOf(syntaxWords(sets, isReference)),
        segments: this.#segments.map(bytesOf),
        "slice data": this.#data,
        stretches: bytesOf(stretches),
        "parser state": s.PARSER_STATE_BYTES * Math.max(1, stretches.length / s.STRETCH_WORDS),
        ...parsedSectionBytes(sps, stretches.length > 0 ? Infinity : this.#dataBytes),
      },
      timing: this.timing,
      carryBytes: storedMotionBytes(sps.format),
      // With tiles side by side, finishing one band means parsing far below it.
      parseSources: this.#collocatedIds.map((id) => ({ id, whole: sets.tileColumns.length > 2 })),
    };
  }

  #addSlice(slice: Slice): Int32Array {
    const { candidates, sets } = this.start;
    const { lists: positions = [], collocated } = slice.inter ?? {};
    const lists = positions.map((list, i) => list.map((position) => candidates[i][position]));
    const collocatedId = collocated && lists[collocated.list][collocated.index].id;
    this.#slices.push(slice);
    return sharedSegmentWords(
      slice,
      sets.pps,
      lists.map((list) => list.map((reference) => this.#listEntry(reference))),
      collocatedId === undefined ? -1 : intern(this.#collocatedIds, collocatedId),
    );
  }

  #listEntry({ id, poc, isLongTerm }: Reference): number {
    if (id === undefined) this.#damage ??= "a reference picture is missing";
    const index = intern(this.#referenceIds, id ?? this.buffer.nearestReference(poc) ?? MISSING_FRAME);
    const distance = Math.max(-0x8000, Math.min(0x7fff, this.start.poc - poc));
    return (index + 1) | bitIf(isLongTerm, s.ENTRY_LONG_TERM) | (distance << s.ENTRY_DISTANCE_SHIFT);
  }
}

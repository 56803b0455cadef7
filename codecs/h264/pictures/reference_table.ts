import type { PictureFormat } from "../../common/format.ts";
import { STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME, STRUCTURE_TOP_FIELD } from "../../common/kernels/descriptors.ts";
import type { EntryWeights, WeightTable } from "../headers/slice_header.ts";
import * as s from "../layout/slices.ts";
import { fieldsOf, type Frame, oppositeField, type Reference } from "./frame.ts";

/** An entry of a list, once a picture has been found to stand in for any that is missing. */
export interface ListEntry extends Reference {
  isMissing?: boolean;
  /** Makes prediction from the other field a plain copy. */
  ignoresSiting?: boolean;
}

/** Distances are clipped to a byte where they are used, but only after one is subtracted from another. */
const MAX_DISTANCE = 2 ** 29;

/** Builds a picture's `references` section, and the list of frames that it indexes. */
export class ReferenceTable {
  readonly words: number[] = [];
  readonly ids: number[] = [];
  #lastStart = 0;

  constructor(private readonly current: Reference, private readonly format: PictureFormat, readonly isMbaff: boolean) {}

  /** Adds a slice's lists, unless they are those of the slice before. Returns the index of their first entry. */
  add(lists: ListEntry[][], weights: WeightTable | undefined): number {
    const { words } = this;
    const start = words.length;
    lists.forEach((entries, list) =>
      entries.forEach((entry, at) => this.#addEntry(entry, this.current.structure, weights, weights?.lists[list][at]))
    );
    for (const field of this.isMbaff ? [STRUCTURE_TOP_FIELD, STRUCTURE_BOTTOM_FIELD] : []) {
      lists.forEach((entries, list) =>
        entries.forEach((entry, at) => {
          for (const structure of [field, oppositeField(field)]) {
            this.#addEntry({ ...entry, structure }, field, weights, weights?.lists[list][at]);
          }
        })
      );
    }
    const length = words.length - start;
    const last = this.#lastStart;
    const isRepeat = length <= start - last && words.slice(start).every((word, at) => word === words[last + at]);
    if (isRepeat) words.length = start;
    else this.#lastStart = start;
    return this.#lastStart / s.REFERENCE_WORDS;
  }

  #addEntry(entry: ListEntry, from: number, table: WeightTable | undefined, weights: EntryWeights | undefined): void {
    const { frame, structure } = entry;
    const crossesFields = structure !== STRUCTURE_FRAME && structure !== from && !entry.ignoresSiting;
    const chromaOffset = !crossesFields || this.format.chroma !== "420" ? 0 : from === STRUCTURE_TOP_FIELD ? -2 : 2;
    const distance = this.current.frame.order(from) - frame.order(structure);
    const at = this.words.length;
    this.words[at + s.REFERENCE_PICTURE] = this.#indexOf(frame) | structure << s.REFERENCE_STRUCTURE_SHIFT |
      (frame.longTerm & fieldsOf(structure) ? s.REFERENCE_LONG_TERM : 0) | (entry.isMissing ? s.REFERENCE_MISSING : 0) |
      (weights?.luma ? s.REFERENCE_WEIGHTS_LUMA : 0) | (weights?.chroma ? s.REFERENCE_WEIGHTS_CHROMA : 0) |
      chromaOffset << s.REFERENCE_CHROMA_OFFSET_SHIFT;
    this.words[at + s.REFERENCE_DISTANCE] = Math.max(-MAX_DISTANCE, Math.min(MAX_DISTANCE, distance)) | 0;
    for (let plane = 0; plane < 3; plane++) {
      const unit = 1 << (table?.log2Denominators[plane === 0 ? 0 : 1] ?? 0);
      const [weight, offset] = (plane === 0 ? weights?.luma : weights?.chroma?.[plane - 1]) ?? [unit, 0];
      const depth = plane === 0 ? this.format.lumaDepth : this.format.chromaDepth;
      this.words[at + s.REFERENCE_WEIGHTS + plane] = weight & 0xffff | offset << (depth - 8) << 16;
    }
    this.words[at + s.REFERENCE_FRAME_ID] = frame.id! & s.FRAME_ID_MASK;
  }

  #indexOf({ id }: Frame): number {
    const known = this.ids.indexOf(id!);
    return known >= 0 ? known : this.ids.push(id!) - 1;
  }
}

/** Gives pictures, which come in decoding order, the numbers of their frames and references in display order. */

import { MISSING_FRAME, type PictureHeader } from "../../codecs/common/codec.ts";
import { controlData, type InputRecord, type NoticeRecord, type PipeRecord } from "../../pipeline/engine/records.ts";
import { ForwardClock } from "../../pipeline/seek/forward_clock.ts";

/** How long a picture waits for the frames it names to be shown. VP9 may keep a hidden frame for ever. */
const MAX_WAITING = 64;

/** A frame under each of the names that people know it by. */
export interface FrameName {
  /** Place in decoding order. */
  picture: number;
  /** Place in the output, from 0; null for a frame that is not shown. */
  frame: number | null;
  /** `PictureInfo.order`. */
  order: number;
}

export interface NumberedPicture {
  header: PictureHeader;
  sections: Record<string, Uint8Array>;
  name: FrameName;
  /** The frames of `header.references`; null for one that is lost. */
  references: (FrameName | null)[];
}

export interface NumberingOptions {
  /** Copy each picture's sections, but for its samples. */
  withSections?: boolean;
  /** End once this many frames are shown. */
  frames?: number;
  onNotice?(notice: NoticeRecord): void;
}

export class Numbering {
  /** Frames shown so far, repeats included. */
  frames = 0;
  /** Where the first of them starts and the last ends, in seconds, if the records say. */
  span: [number, number] | undefined;
  readonly #clock = new ForwardClock();
  readonly #kept = new Map<number, FrameName>();
  readonly #waiting: NumberedPicture[] = [];

  constructor(private readonly options: NumberingOptions) {}

  async *pictures(records: AsyncIterable<InputRecord | PipeRecord>): AsyncGenerator<NumberedPicture> {
    const limit = this.options.frames ?? Infinity;
    let framesListed = 0;
    try {
      for await (const record of records) {
        this.#take(record);
        while (this.#isFirstSettled()) {
          const picture = this.#waiting.shift()!;
          const { frame } = picture.name;
          if (frame === null ? this.frames < limit || framesListed < limit : frame < limit) yield picture;
          framesListed = Math.max(framesListed, (frame ?? -1) + 1);
        }
        const isWanted = ({ name }: NumberedPicture): boolean => name.frame !== null && name.frame < limit;
        if (this.frames >= limit && !this.#waiting.some(isWanted)) return;
      }
    } catch (error) {
      yield* this.#waiting.splice(0);
      throw error;
    }
    yield* this.#waiting.splice(0).filter(({ name }) => (name.frame ?? 0) < limit);
  }

  #take(record: InputRecord | PipeRecord): void {
    if (record.type === "notice") this.options.onNotice?.(record);
    else if (record.type === "display") {
      for (const [i, id] of record.show.entries()) {
        if (record.times && this.frames < (this.options.frames ?? Infinity)) {
          const start = this.#clock.next(...record.times[i]);
          this.span = [this.span?.[0] ?? start, start + record.times[i][1]];
        }
        const name = this.#kept.get(id);
        if (name) name.frame ??= this.frames;
        this.frames++;
      }
      for (const id of this.#kept.keys()) if (!record.keep.includes(id)) this.#kept.delete(id);
    } else if (record.type !== "stream") {
      const { header } = record;
      const name = this.#kept.get(header.id) ?? { picture: header.id, frame: null, order: header.info.order };
      this.#kept.set(header.id, name);
      const references = header.references.map((id) => id === MISSING_FRAME ? null : this.#kept.get(id) ?? null);
      const sections = record.type === "picture" && this.options.withSections ? controlData(record.sections) : {};
      this.#waiting.push({ header, sections, name, references });
    }
  }

  #isFirstSettled(): boolean {
    const [first] = this.#waiting;
    if (!first) return false;
    const isSettled = (name: FrameName | null): boolean =>
      !name || name.frame !== null || !this.#kept.has(name.picture);
    return this.#waiting.length > MAX_WAITING || [first.name, ...first.references].every(isSettled);
  }
}

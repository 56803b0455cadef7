/** Lists a track's samples from its sample table or from a fragment (ISO/IEC 14496-12, 8.6 to 8.8). */

import { damaged, PelpipeError } from "../../../runtime/errors.ts";
import { findBox, findBoxes, FullBox } from "./boxes.ts";
import type { MovieTrack, SampleEntry } from "./movie.ts";

/** Samples of one size take no room in an index, so nothing else bounds their number. */
const MAX_SAMPLES = { table: 2 ** 24, fragment: 2 ** 20 };

export interface Sample {
  offset: number;
  size: number;
  /** Of display, in seconds. */
  timestamp: number;
  duration: number;
  isKey: boolean;
  entry: SampleEntry;
}

function checkCount(count: number, where: keyof typeof MAX_SAMPLES): void {
  if (count <= MAX_SAMPLES[where]) return;
  throw new PelpipeError("limit", `an MP4 ${where} of ${count} samples is over the limit of ${MAX_SAMPLES[where]}`);
}

/** Gives a table of (count, value) rows one sample at a time. The last value holds on after its end. */
function runLengths(content: Uint8Array | undefined): () => number {
  const table = new FullBox(content);
  let [rows, left, value] = [table.count(8), 0, 0];
  return () => {
    for (; left <= 0 && rows > 0; rows--) [left, value] = [table.uint(4), table.int(4)];
    left--;
    return value;
  };
}

function sampleSizes(table: Uint8Array | undefined): { count: number; next(): number } {
  const compact = findBox(table, "stz2");
  const box = new FullBox(compact ?? findBox(table, "stsz"));
  const [field, count] = [box.uint(4), box.uint(4)];
  const bytes = compact ? (field & 0xff) >> 3 : field ? 0 : 4;
  if (count * bytes > box.remaining) throw damaged("the MP4 file's table of sample sizes is cut short");
  checkCount(count, "table");
  return { count, next: () => bytes ? box.uint(bytes) : field };
}

export function sampleCount({ table }: MovieTrack): number {
  return new FullBox(findBox(table, "stsz") ?? findBox(table, "stz2")).skip(4).uint(4);
}

/** Walks the table without expanding it. */
export function* tableSamples({ table, timescale, entries }: MovieTrack): Generator<Sample> {
  const sizes = sampleSizes(table);
  const [nextDuration, nextDelay] = [runLengths(findBox(table, "stts")), runLengths(findBox(table, "ctts"))];
  const longOffsets = findBox(table, "co64");
  const [chunks, offsetBytes] = [new FullBox(longOffsets ?? findBox(table, "stco")), longOffsets ? 8 : 4];
  const layout = new FullBox(findBox(table, "stsc")).skip(4);
  const keyTable = findBox(table, "stss");
  const keys = new FullBox(keyTable).skip(4);
  let [number, time, perChunk, entry] = [0, 0, 0, entries[0]];
  let [nextKey, nextLayout] = [keys.uint(4), layout.uint(4)];
  for (let chunk = 1, count = chunks.count(offsetBytes); chunk <= count; chunk++) {
    for (; nextLayout > 0 && nextLayout <= chunk; nextLayout = layout.uint(4)) {
      [perChunk, entry] = [layout.uint(4), entries[layout.uint(4) - 1] ?? entries[0]];
    }
    let offset = chunks.uint(offsetBytes);
    for (const end = Math.min(sizes.count, number + perChunk); number < end;) {
      const [size, ticks] = [sizes.next(), Math.max(0, nextDuration())];
      const isKey = ++number === nextKey || !keyTable;
      if (number >= nextKey) nextKey = keys.uint(4);
      const timestamp = (time + nextDelay()) / timescale;
      if (size > 0) yield { offset, size, timestamp, duration: ticks / timescale, isKey, entry };
      offset += size;
      time += ticks;
    }
  }
  if (number < sizes.count) throw damaged(`the MP4 index does not say where ${sizes.count - number} samples lie`);
}

const HEADER_HAS = { base: 1, entry: 2, duration: 8, size: 0x10, flags: 0x20, baseAtFragment: 0x20000 };
const RUN_HAS = { offset: 1, firstFlags: 4, duration: 0x100, size: 0x200, flags: 0x400, delay: 0x800 };
const IS_NOT_KEY = 0x10000;

/** Reads the fragments of a track in order, and keeps their times going forward. */
export class FragmentReader {
  /** Added to the times that fragments state. */
  #shift = 0;
  #lastStart = -Infinity;

  /** @param time Where decoding time has got to, in seconds. */
  constructor(public track: MovieTrack, private time: number) {}

  /** @param position Where the moof box starts in the file. */
  read(fragment: Uint8Array, position: number): Sample[] {
    const samples: Sample[] = [];
    // Without a base of its own, a track's data follows that of the track before it.
    let offset = position;
    for (const traf of findBoxes(fragment, "traf")) {
      const header = new FullBox(findBox(traf, "tfhd"));
      const id = header.uint(4);
      const stated = header.flags & HEADER_HAS.base ? header.uint(8) : undefined;
      const base = offset = stated ?? (header.flags & HEADER_HAS.baseAtFragment ? position : offset);
      const defaults = this.#defaultsOf(id);
      const [entryNumber, duration, size, flags] = (["entry", "duration", "size", "flags"] as const).map((name) => {
        const fallback = defaults.uint(4);
        return header.flags & HEADER_HAS[name] ? header.uint(4) : fallback;
      });
      const { timescale, entries } = this.track;
      const entry = entries[entryNumber - 1] ?? entries[0];
      if (id === this.track.id) this.#setTime(findBox(traf, "tfdt"));
      for (const content of findBoxes(traf, "trun")) {
        const run = new FullBox(content);
        const field = (name: keyof typeof RUN_HAS, fallback: number): number =>
          run.flags & RUN_HAS[name] ? run.int(4) : fallback;
        const count = run.uint(4);
        checkCount(samples.length + count, "fragment");
        offset = base + field("offset", offset - base);
        const firstFlags = field("firstFlags", flags);
        for (let i = 0; i < count; i++) {
          const [seconds, bytes] = [Math.max(0, field("duration", duration)) / timescale, field("size", size) >>> 0];
          const isKey = !(field("flags", i === 0 ? firstFlags : flags) & IS_NOT_KEY);
          const timestamp = this.time + field("delay", 0) / timescale;
          if (id === this.track.id) {
            if (bytes > 0) samples.push({ offset, size: bytes, timestamp, duration: seconds, isKey, entry });
            this.time += seconds;
          }
          offset += bytes;
        }
      }
    }
    return samples;
  }

  #defaultsOf(id: number): FullBox {
    const boxes = findBoxes(findBox(this.track.movie, "mvex"), "trex").map((content) => new FullBox(content));
    return boxes.find((box) => box.uint(4) === id) ?? new FullBox();
  }

  #setTime(content: Uint8Array | undefined): void {
    if (content) {
      const box = new FullBox(content);
      const stated = box.uint(box.timeBytes) / this.track.timescale;
      // Recordings that are joined start their clock again.
      if (stated + this.#shift <= this.#lastStart) this.#shift = this.time - stated;
      this.time = stated + this.#shift;
    }
    this.#lastStart = this.time;
  }
}

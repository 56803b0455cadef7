/** Lists a track's samples from its sample table or from a fragment (ISO/IEC 14496-12, 8.6 to 8.8). */

import { PelpipeError } from "../../../runtime/errors.ts";
import { findBox, findBoxes, FullBox } from "./boxes.ts";
import type { MovieTrack, SampleEntry } from "./movie.ts";

/** Samples of one size take no room in an index, so nothing else bounds their number. */
const MAX_UNSIZED_SAMPLES = 2 ** 20;

/** The samples of a table or a fragment that are not empty, in decoding order. Times are in seconds. */
export class Samples {
  length = 0;
  /** Why the list ends early, if it does. */
  fault: string | undefined;
  readonly offsets: Float64Array;
  readonly sizes: Uint32Array;
  readonly timestamps: Float64Array;
  readonly durations: Float64Array;
  readonly keys: Uint8Array;
  readonly entries: SampleEntry[] = [];

  constructor(capacity: number) {
    [this.offsets, this.timestamps, this.durations] = [0, 1, 2].map(() => new Float64Array(capacity));
    [this.sizes, this.keys] = [new Uint32Array(capacity), new Uint8Array(capacity)];
  }

  add(offset: number, size: number, timestamp: number, duration: number, isKey: boolean, entry: SampleEntry): void {
    if (size === 0) return;
    const i = this.length++;
    this.offsets[i] = offset;
    this.sizes[i] = size;
    this.timestamps[i] = timestamp;
    this.durations[i] = duration;
    this.keys[i] = isKey ? 1 : 0;
    this.entries[i] = entry;
  }
}

function checkCount(count: number): void {
  if (count <= MAX_UNSIZED_SAMPLES) return;
  throw new PelpipeError("limit", `a run of ${count} MP4 samples is over the limit of ${MAX_UNSIZED_SAMPLES}`);
}

/** Gives a table of (count, value) rows one sample at a time. The last value holds on after its end. */
function runLengths(content: Uint8Array | undefined): () => number {
  const table = new FullBox(content);
  let rows = table.count(8), left = 0, value = 0;
  return () => {
    for (; left <= 0 && rows > 0; rows--) {
      left = table.uint(4);
      value = table.int(4);
    }
    left--;
    return value;
  };
}

export function sampleCount({ table }: MovieTrack): number {
  return new FullBox(findBox(table, "stsz") ?? findBox(table, "stz2")).skip(4).uint(4);
}

export function readTable({ table, timescale, entries }: MovieTrack): Samples {
  const compactSizes = findBox(table, "stz2");
  const sizes = new FullBox(compactSizes ?? findBox(table, "stsz"));
  const [sizeField, stated] = [sizes.uint(4), sizes.uint(4)];
  const sizeBytes = compactSizes ? (sizeField & 0xff) >> 3 : sizeField ? 0 : 4;
  const count = sizeBytes ? Math.min(stated, Math.floor(sizes.remaining / sizeBytes)) : stated;
  if (!sizeBytes) checkCount(count);
  const [nextDuration, nextDelay] = [runLengths(findBox(table, "stts")), runLengths(findBox(table, "ctts"))];
  const longOffsets = findBox(table, "co64");
  const [chunks, offsetBytes] = [new FullBox(longOffsets ?? findBox(table, "stco")), longOffsets ? 8 : 4];
  const layout = new FullBox(findBox(table, "stsc")).skip(4);
  const keyTable = findBox(table, "stss");
  const keys = new FullBox(keyTable).skip(4);

  const samples = new Samples(count);
  let number = 0, time = 0, perChunk = 0, entry = entries[0], nextKey = keys.uint(4), nextLayout = layout.uint(4);
  for (let chunk = 1, chunkCount = chunks.count(offsetBytes); chunk <= chunkCount; chunk++) {
    for (; nextLayout > 0 && nextLayout <= chunk; nextLayout = layout.uint(4)) {
      perChunk = layout.uint(4);
      entry = entries[layout.uint(4) - 1] ?? entries[0];
    }
    let offset = chunks.uint(offsetBytes);
    for (const end = Math.min(count, number + perChunk); number < end;) {
      const size = sizeBytes ? sizes.uint(sizeBytes) : sizeField, ticks = Math.max(0, nextDuration());
      const isKey = ++number === nextKey || !keyTable;
      if (number >= nextKey) nextKey = keys.uint(4);
      samples.add(offset, size, (time + nextDelay()) / timescale, ticks / timescale, isKey, entry);
      offset += size;
      time += ticks;
    }
  }
  if (number < stated) samples.fault = `the MP4 index does not say where ${stated - number} samples lie`;
  return samples;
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
  read(fragment: Uint8Array, position: number): Samples {
    const rows: Parameters<Samples["add"]>[] = [];
    let total = 0;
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
        checkCount(total += count);
        offset = base + field("offset", offset - base);
        const firstFlags = field("firstFlags", flags);
        for (let i = 0; i < count; i++) {
          const [seconds, bytes] = [Math.max(0, field("duration", duration)) / timescale, field("size", size) >>> 0];
          const isKey = !(field("flags", i === 0 ? firstFlags : flags) & IS_NOT_KEY);
          const timestamp = this.time + field("delay", 0) / timescale;
          if (id === this.track.id) {
            rows.push([offset, bytes, timestamp, seconds, isKey, entry]);
            this.time += seconds;
          }
          offset += bytes;
        }
      }
    }
    const samples = new Samples(rows.length);
    for (const row of rows) samples.add(...row);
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

/** A track's frames as a viewer shows them, from the start or from near a time. */

import type { Codec } from "../../codecs/common/codec.ts";
import { damaged, PelpipeError } from "../../runtime/errors.ts";
import type { Edit, Packets, Track, TrackIndex } from "../containers/track.ts";
import { Scan, type ScannedFrame, type ScanOptions } from "./scan.ts";

/** In seconds. Times that differ by less are the same, so that one printed to six places finds its frame. */
export const TIME_EPSILON = 1e-6;
const CHECKED_FRAMES = 40;
const ALL_OF_IT: Edit[] = [{ start: -Infinity, end: Infinity }];

/** Its `time` counts from the first frame that is shown. */
export interface ShownFrame extends ScannedFrame {
  /** From 0. NaN after a jump past the frames whose times are known. */
  number: number;
}

/** The frames from some point on. */
export interface Pass {
  first: ShownFrame;
  rest: AsyncGenerator<ShownFrame, void>;
}

/** How many of some ascending values are at most `value`. */
function countUpTo(values: ArrayLike<number>, value: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Timeline {
  readonly #edits: Edit[];
  /** What to add to a time of each edit. Known from the first frame on. */
  #shifts: number[] = [];
  /** The track's own time of the first frame that can be decoded. */
  #firstTime = -Infinity;
  #primer: Uint8Array | undefined;
  #isUnread = true;
  /** Where the latest pass has got to. */
  #scan: Scan | undefined;
  #edit = 0;
  #index: Promise<TrackIndex & { keyTimes: number[] } | undefined> | undefined;
  #times: number[] = [];
  #hasAskedIndex = false;

  /** @param replay Absent for a pipe. */
  constructor(
    private readonly codec: Codec,
    private readonly track: Track,
    private readonly replay: (() => Promise<Packets>) | undefined,
    private readonly options: ScanOptions,
  ) {
    this.#edits = track.edits ?? ALL_OF_IT;
  }

  /** The track's own time of the first frame that is shown. */
  get origin(): number {
    return -this.#shifts[0];
  }

  /** Must be called before anything else. */
  async fromStart(): Promise<Pass> {
    const scan = await this.#scanFromStart();
    let frames = scan.frames;
    if (this.#shifts.length === 0) {
      const first = (await frames.next()).value;
      if (!first) throw damaged("it holds no frame that is shown");
      [this.#firstTime, this.#primer, frames] = [first.time, scan.firstPacket, startingWith(first, frames)];
    }
    const pass = await begin(this.#play(frames, 0, 0));
    if (!pass) throw damaged("its edit list shows no frame");
    return pass;
  }

  /**
   * A pass that starts at or before a time, by the index. Undefined if that would not get past what has been read.
   * @param isAhead Whether the pass that is under way is still before the time.
   */
  async jump(time: number, isAhead: boolean): Promise<Pass | undefined> {
    const edits = this.#edits;
    let edit = Math.max(0, edits.findLastIndex(({ start }, i) => start + this.#shifts[i] <= time));
    for (; edit >= 0; edit--) {
      const reached = isAhead && this.#edit >= edit ? this.#scan!.latest : -Infinity;
      const frames = await this.#jumpInTrack(
        Math.min(time - this.#shifts[edit], edits[edit].end - TIME_EPSILON),
        reached,
      );
      if (!frames) return undefined;
      const pass = await begin(this.#play(frames, edit, NaN));
      // The time may fall before an edit's first frame, where the edit before it is still on screen.
      if (pass && pass.first.time <= time) return pass;
      await pass?.rest.return();
      if (edit === 0) return await this.fromStart();
    }
  }

  /** The times of the frames from the first on, as far as they are known: all if the index lists them. */
  async times(): Promise<ArrayLike<number>> {
    if (this.#hasAskedIndex) return this.#times;
    this.#hasAskedIndex = true;
    const timestamps = (await this.#readIndex())?.timestamps?.filter((time) => time >= this.#firstTime);
    if (!timestamps || !await this.#startsWith(timestamps)) return this.#times;
    return this.#times = this.#edits.flatMap(({ start, end }, i) => {
      return Array.from(timestamps.filter((time) => time >= start && time < end), (time) => time + this.#shifts[i]);
    });
  }

  /** For when a packet has turned out not to be a frame. The times are then learnt again from the start. */
  forgetTimes(): void {
    this.#times = [];
  }

  /** A track that has a packet for each field, or for hidden frames, shows it early. */
  async #startsWith(timestamps: Float64Array): Promise<boolean> {
    let count = 0;
    for await (
      const { time } of new Scan(this.codec, this.track, await this.replay!(), { onNotice(): void {} }).frames
    ) {
      if (time !== timestamps[count]) return false;
      if (++count === CHECKED_FRAMES) break;
    }
    return true;
  }

  #readIndex(): Promise<TrackIndex & { keyTimes: number[] } | undefined> {
    return this.#index ??= (async () => {
      const index = this.replay && await this.track.readIndex?.();
      return index && { ...index, keyTimes: index.entries.map(({ timestamp }) => timestamp) };
    })();
  }

  async #scanFromStart(): Promise<Scan> {
    if (!this.#isUnread && !this.replay) throw new PelpipeError("usage", "a pipe cannot go back to an earlier frame");
    const packets = this.#isUnread ? this.track.packets : await this.replay!();
    this.#isUnread = false;
    return this.#scan = new Scan(this.codec, this.track, packets, this.options);
  }

  /** Tries entries ever further back, until one leads to a key frame in time. The index may flag any frame as one. */
  async #jumpInTrack(time: number, reached: number): Promise<AsyncGenerator<ScannedFrame, void> | undefined> {
    const { entries = [], keyTimes = [] } = await this.#readIndex() ?? {};
    const options = { ...this.options, jump: { primer: this.#primer, latestKey: time } };
    for (let at = countUpTo(keyTimes, time) - 1, step = 1; at > 0 && keyTimes[at] > reached; at -= step, step *= 2) {
      const scan = new Scan(this.codec, this.track, entries[at].packets(), options);
      const first = (await scan.frames.next()).value;
      if (first) return startingWith(first, (this.#scan = scan).frames);
    }
  }

  async *#play(frames: AsyncGenerator<ScannedFrame, void>, from: number, number: number): Pass["rest"] {
    for (let edit = from; edit < this.#edits.length; edit++) {
      const { start, end } = this.#edits[this.#edit = edit];
      if (edit > from) frames = await this.#jumpInTrack(start, -Infinity) ?? (await this.#scanFromStart()).frames;
      for await (const frame of frames) {
        if (frame.time >= end) break;
        if (frame.time < start) continue;
        if (this.#shifts.length === 0) this.#layEdits(edit, frame.time);
        const time = frame.time + this.#shifts[edit];
        const isKnown = time < this.#times.at(-1)! + TIME_EPSILON;
        if (Number.isNaN(number) && isKnown) number = countUpTo(this.#times, time - TIME_EPSILON);
        // Only a track with an index can jump to them.
        if (number === this.#times.length && this.replay && this.track.readIndex) this.#times.push(time);
        yield { ...frame, time, number: number++ };
      }
    }
  }

  /** Puts the edits end to end, with the first frame that is shown at 0. */
  #layEdits(firstEdit: number, firstTime: number): void {
    const edits = this.#edits;
    this.#shifts = edits.map(() => -firstTime);
    for (let i = firstEdit + 1; i < edits.length; i++) {
      this.#shifts[i] = this.#shifts[i - 1] + edits[i - 1].end - edits[i].start;
    }
    for (let i = firstEdit - 1; i >= 0; i--) this.#shifts[i] = this.#shifts[i + 1] + edits[i + 1].start - edits[i].end;
  }
}

async function* startingWith<T>(first: T, rest: AsyncGenerator<T, void>): AsyncGenerator<T, void> {
  try {
    yield first;
    yield* rest;
  } finally {
    await rest.return();
  }
}

async function begin(rest: Pass["rest"]): Promise<Pass | undefined> {
  const first = (await rest.next()).value;
  return first ? { first, rest } : undefined;
}

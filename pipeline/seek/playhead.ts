/** Moves over a timeline to the frames that are asked for. */

import { PelpipeError } from "../../runtime/errors.ts";
import type { PicturePool } from "./picture_pool.ts";
import { type Pass, type ShownFrame, TIME_EPSILON, type Timeline } from "./timeline.ts";

/** Which frames. At most one of these; none means all. */
export interface Selection {
  /** Seconds from the first frame. The frame at a time is the last that starts at or before it. */
  at?: readonly number[];
  /** Counted from 0. */
  index?: readonly number[];
  /** The frames at 0, `every`, twice that and so on. */
  every?: number;
  /** The frames at the middles of this many equal parts. */
  count?: number;
  keyframes?: boolean;
  /** All from the frame at this time on. */
  start?: number;
}

/** A wanted frame and its place in the request. Without a frame: a step on the way, after which the pool may have output. */
export type Choice = { frame: ShownFrame; place: number } | undefined;

export class Playhead {
  #pass: Pass;
  #current: ShownFrame;
  /** Null at the end, and undefined until it is looked at. */
  #next: ShownFrame | null | undefined;

  private constructor(readonly timeline: Timeline, pass: Pass, private readonly pool?: PicturePool) {
    [this.#pass, this.#current] = [pass, pass.first];
    pool?.holders.add(() => [this.#current, this.#next].flatMap((frame) => [frame?.colour, frame?.alpha]));
  }

  static async open(timeline: Timeline, pool?: PicturePool): Promise<Playhead> {
    return new Playhead(timeline, await timeline.fromStart(), pool);
  }

  get current(): ShownFrame {
    return this.#current;
  }

  /** Where the current frame ends, if it is the last. */
  get end(): number {
    return this.#current.time + this.#current.duration;
  }

  /** Gives the frames in order of time, whatever order they were asked for in. */
  async *select({ at, index, every, keyframes, start = 0 }: Omit<Selection, "count">): AsyncGenerator<Choice> {
    const sorted = (at ?? index)?.map((value, place) => ({ value, place })).sort((a, b) => a.value - b.value);
    if (sorted) {
      for (const { value, place } of sorted) {
        yield* at ? this.#goToExistingTime(value) : this.#goToExistingNumber(value);
        yield { frame: this.#current, place };
      }
    } else if (every) {
      for (let place = 0;; place++) {
        yield* this.goToTime(place * every);
        if (place > 0 && this.#next === null && place * every > this.end - TIME_EPSILON) return;
        yield { frame: this.#current, place };
      }
    } else {
      yield* start > 0 ? this.#goToExistingTime(start) : this.goToNumber(0);
      let place = 0;
      do yield !keyframes || this.#current.header.info.key
        ? { frame: this.#current, place: place++ }
        : undefined; while (await this.#advance());
    }
  }

  /** Stops at the last frame if the time is past it. */
  async *goToTime(time: number): AsyncGenerator<undefined> {
    time += TIME_EPSILON;
    const isAhead = time >= this.#current.time;
    if (!isAhead || ((await this.#peek())?.time ?? Infinity) <= time) await this.#moveNear(time, isAhead);
    while (((await this.#peek())?.time ?? NaN) <= time && await this.#advance()) if (this.pool?.outbox.length) yield;
  }

  /** Stops at the last frame if there are too few. */
  async *goToNumber(number: number): AsyncGenerator<undefined> {
    if (number === this.#current.number) return;
    const isAhead = number > this.#current.number;
    const times = await this.timeline.times();
    if (times.length > 0) await this.#moveNear(times[Math.min(number, times.length - 1)] + TIME_EPSILON, isAhead);
    if (!(number >= this.#current.number)) await this.#take(await this.timeline.fromStart());
    while (this.#current.number < number && await this.#advance()) if (this.pool?.outbox.length) yield;
    const listed = times[this.#current.number] ?? this.#current.time;
    if (Math.abs(listed - this.#current.time) < TIME_EPSILON) return;
    this.timeline.forgetTimes();
    await this.#take(await this.timeline.fromStart());
    yield* this.goToNumber(number);
  }

  async close(): Promise<void> {
    await this.#pass.rest.return();
  }

  async *#goToExistingTime(time: number): AsyncGenerator<undefined> {
    yield* this.goToTime(time);
    if (this.#next !== null || time <= this.end + TIME_EPSILON) return;
    throw new PelpipeError("usage", `${time} s is past the end: the video lasts ${Number(this.end.toFixed(3))} s`);
  }

  async *#goToExistingNumber(number: number): AsyncGenerator<undefined> {
    yield* this.goToNumber(number);
    if (this.#current.number === number) return;
    throw new PelpipeError("usage", `there is no frame ${number}: it has ${this.#current.number + 1}, numbered from 0`);
  }

  async #moveNear(time: number, isAhead: boolean): Promise<void> {
    const pass = await this.timeline.jump(time, isAhead);
    if (pass || !isAhead) await this.#take(pass ?? await this.timeline.fromStart());
  }

  async #take(pass: Pass): Promise<void> {
    await this.close();
    [this.#pass, this.#current, this.#next] = [pass, pass.first, undefined];
  }

  async #peek(): Promise<ShownFrame | null> {
    return this.#next === undefined ? this.#next = (await this.#pass.rest.next()).value ?? null : this.#next;
  }

  async #advance(): Promise<boolean> {
    const next = await this.#peek();
    if (next) [this.#current, this.#next] = [next, undefined];
    return next !== null;
  }
}

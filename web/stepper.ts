/** Gives any frame of a run by its number, without starting again when it is close to the last. */

import type { Input } from "../pipeline/engine/records.ts";
import { type Clip, type Listing, readClip } from "./clip.ts";

/** A seek decodes from a key frame, so a short way is quicker on foot. */
const MAX_STEPS = 16;
const FRAMES_KEPT = 4;

export class Stepper<View> {
  #views: AsyncGenerator<View> | undefined;
  #next = 0;
  readonly #recent = new Map<number, View>();

  /** @param run Yields a view, which is the caller's to keep, for each frame of an input. */
  constructor(
    private readonly clip: Clip,
    private readonly listing: Listing,
    private readonly run: (input: Input) => AsyncIterable<View>,
  ) {}

  /** One call at a time. */
  async at(number: number): Promise<View> {
    const { frames, canSeek } = this.listing;
    if (this.#recent.has(number)) return this.#recent.get(number)!;
    if (!this.#views || number < this.#next || (canSeek && number > this.#next + MAX_STEPS)) {
      await this.close();
      // A little early, so that stepping back finds the frames before it.
      this.#next = canSeek ? Math.max(0, number - FRAMES_KEPT + 1) : 0;
      const { time, duration } = frames[this.#next];
      this.#views = readClip(this.clip, this.#next > 0 ? time + duration / 4 : 0, this.run);
    }
    // If this fails, the next call starts again.
    const views = this.#views;
    this.#views = undefined;
    for (; this.#next <= number; this.#next++) {
      const { done, value } = await views.next();
      if (done) throw new Error(`frame ${number} cannot be decoded`);
      this.#recent.delete(this.#next);
      this.#recent.set(this.#next, value);
      if (this.#recent.size > FRAMES_KEPT) this.#recent.delete([...this.#recent.keys()][0]);
    }
    this.#views = views;
    return this.#recent.get(number)!;
  }

  async close(): Promise<void> {
    await this.#views?.return(undefined);
    this.#views = undefined;
  }
}

import type { Timing } from "../../codecs/common/packet.ts";

/** For a stream that states no rate. */
const DEFAULT_RATE = [25, 1] as const;

/** Gives each output frame a time: its own, or else one counted on from the last that is known. */
export class Clock {
  #origin = 0;
  /** Periods since the origin. Multiplying, unlike adding them up, does not drift. */
  #periods = 0;
  #period = 0;

  /** Returns the timestamp and the duration. */
  stamp(timing: Timing | undefined, [frames, seconds]: readonly [number, number] = DEFAULT_RATE): [number, number] {
    const duration = timing?.duration ?? seconds / frames;
    const timestamp = timing?.timestamp ?? this.#origin + this.#periods * this.#period;
    if (timing?.timestamp !== undefined || duration !== this.#period) {
      [this.#origin, this.#periods, this.#period] = [timestamp, 0, duration];
    }
    this.#periods++;
    return [timestamp, duration];
  }
}

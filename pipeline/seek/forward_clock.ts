/** A step back of more seconds than this is a clock that has started again, and not a frame out of place. */
const MAX_DISORDER = 1;

/** Mends the timestamps of frames in display order where they stand still or go back. */
export class ForwardClock {
  #shift = 0;
  #last = -Infinity;
  #end = -Infinity;

  next(timestamp: number, duration: number): number {
    let time = timestamp + this.#shift;
    if (time <= this.#last) {
      if (time < this.#last - MAX_DISORDER) this.#shift = this.#end - timestamp;
      time = this.#end;
    }
    [this.#last, this.#end] = [time, time + duration];
    return time;
  }
}

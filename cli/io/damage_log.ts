import { damaged, type PelpipeError } from "../../runtime/errors.ts";

const MAX_CAUSES = 3;
const MAX_RANGES = 12;

/** Gathers what was concealed or lost in a run, for one line at its end. */
export class DamageLog {
  readonly #causes = new Set<string>();
  readonly #ranges: [number, number][] = [];
  #count = 0;

  /** @param unit How the numbers count: frames in display order, or pictures in decoding order. */
  constructor(private readonly unit: "frame" | "picture" = "frame") {}

  /** Notes a loss that belongs to no picture. */
  addCause(cause: string): void {
    if (this.#causes.size <= MAX_CAUSES) this.#causes.add(cause);
  }

  addConcealed(number: number, cause: string): void {
    this.addCause(cause);
    const last = this.#ranges.at(-1);
    // The second field of a frame has the first's number.
    if (last?.[1] === number) return;
    this.#count++;
    if (last?.[1] === number - 1) last[1] = number;
    else if (this.#ranges.length <= MAX_RANGES) this.#ranges.push([number, number]);
  }

  /** The error that the run ends with, if there was any damage. */
  toError(): PelpipeError | undefined {
    if (this.#causes.size === 0) return undefined;
    const causes = shorten([...this.#causes], MAX_CAUSES).join("; ");
    if (this.#count === 0) return damaged(causes);
    const ranges = this.#ranges.map(([first, last]) => first === last ? `${first}` : `${first}-${last}`);
    const numbers = shorten(ranges, MAX_RANGES).join(", ") + (this.unit === "picture" ? " in decoding order" : "");
    const subject = this.#count === 1 ? `${this.unit} ${numbers} is` : `${this.#count} ${this.unit}s (${numbers}) are`;
    return damaged(`${subject} damaged and concealed: ${causes}`);
  }
}

function shorten(items: string[], max: number): string[] {
  return items.length > max ? [...items.slice(0, max), "and more"] : items;
}

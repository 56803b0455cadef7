/**
 * Steps from element to element of a container, by seeking or as bytes stream past. The container library ends a track
 * quietly where a file ends and skips what it cannot read, so this is how a damaged file is told from a sound one.
 */

import { concatBytes } from "../../runtime/bytes.ts";
import { ELEMENT_HEADER_BYTES, type ElementContainer } from "./container_kinds.ts";

export const CUT_SHORT = "the file is cut short";

export class StructureWalker {
  /** Where the next element starts, or undefined once the structure cannot be followed. */
  next: number | undefined = 0;
  /** The furthest end that an entered element states. */
  #statedEnd = 0;
  #runsToEndOfFile = false;
  #brokenAt: number | undefined;
  #seen = 0;
  #tail: Uint8Array = new Uint8Array();

  constructor(private readonly kind: ElementContainer) {}

  step(header: Uint8Array): void {
    const start = this.next!;
    const isElementDue = this.#runsToEndOfFile || start < this.#statedEnd;
    // What follows a Matroska segment of known size is no part of the file.
    const element = this.#statedEnd > 0 && !isElementDue ? undefined : this.kind.readElement(header);
    if (!element && isElementDue) this.#brokenAt = start;
    if (element?.span === Infinity) this.#runsToEndOfFile ||= !isElementDue;
    else if (element?.span) this.#statedEnd = Math.max(this.#statedEnd, start + element.span);
    this.next = element?.advance === undefined ? undefined : start + element.advance;
  }

  /** Takes the next chunk of a stream. */
  observe(chunk: Uint8Array): void {
    const window = concatBytes([this.#tail, chunk]);
    const start = this.#seen - this.#tail.length;
    this.#seen += chunk.length;
    while (this.next !== undefined && this.next + ELEMENT_HEADER_BYTES <= this.#seen) {
      this.step(window.subarray(this.next - start, this.next - start + ELEMENT_HEADER_BYTES));
    }
    this.#tail = window.slice(-ELEMENT_HEADER_BYTES);
  }

  /** Takes the end of a stream, where too few bytes may be left for `observe` to read a header. */
  observeEnd(): void {
    while (this.next !== undefined && this.next < this.#seen) this.step(this.#tail.subarray(this.next - this.#seen));
  }

  /** Whether an element runs past the end of the input. */
  isCutShort(size: number): boolean {
    const endsInHeader = this.#brokenAt !== undefined && this.#brokenAt + ELEMENT_HEADER_BYTES > size;
    return endsInHeader || Math.max(this.next ?? 0, this.#statedEnd) > size;
  }

  /** What is wrong with an input that has been walked to its end, by default the stream observed. */
  findLoss(size: number = this.#seen): string | undefined {
    if (this.isCutShort(size)) return CUT_SHORT;
    if (this.#brokenAt === undefined) return undefined;
    return `the ${this.kind.name} file is damaged at byte ${this.#brokenAt}, and pictures may be missing`;
  }
}

import { bigEndian, textOf } from "../../runtime/bytes.ts";

/** Reads big-endian fields one after the other. What lies past the end reads as zero, so a short box says less. */
export class Fields {
  #at = 0;

  constructor(private readonly content: Uint8Array) {}

  get remaining(): number {
    return Math.max(0, this.content.length - this.#at);
  }

  skip(bytes: number): this {
    this.#at += bytes;
    return this;
  }

  uint(bytes: number): number {
    let value = 0;
    for (; bytes > 0; bytes--) value = value * 256 + (this.content[this.#at++] ?? 0);
    return value;
  }

  int(bytes: number): number {
    if (bytes > 4) return this.int(bytes - 4) * 2 ** 32 + this.uint(4);
    return this.uint(bytes) << (32 - 8 * bytes) >> (32 - 8 * bytes);
  }

  bytes(count: number = this.remaining): Uint8Array {
    return this.content.subarray(this.#at, this.#at += count);
  }

  code(): string {
    return textOf(this.bytes(4));
  }

  /** Reads the number of rows of a table, and holds it to those that are there. */
  count(rowBytes: number, countBytes = 4): number {
    return Math.min(bigEndian(this.bytes(countBytes)), Math.floor(this.remaining / rowBytes));
  }
}

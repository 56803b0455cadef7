import { damaged } from "../../runtime/errors.ts";

/** Reads header fields, most significant bit first. Running out of data or out of range throws `damaged`. */
export class BitReader {
  /** Bits read so far. */
  position = 0;

  /** @param what Names the structure in error messages. */
  constructor(readonly data: Uint8Array, readonly what: string) {}

  get bitsLeft(): number {
    return this.data.length * 8 - this.position;
  }

  flag(): boolean {
    const position = this.position;
    this.skip(1);
    return (this.data[position >> 3] & (0x80 >> (position & 7))) !== 0;
  }

  /** u(n), for n up to 32. */
  bits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) value = value * 2 + (this.flag() ? 1 : 0);
    return value;
  }

  skip(count: number): void {
    if (count > this.bitsLeft) throw damaged(`${this.what} is cut short`);
    this.position += count;
  }

  /** ue(v): an unsigned Exp-Golomb code. */
  ue(): number {
    let zeros = 0;
    while (!this.flag()) {
      if (++zeros > 32) throw damaged(`${this.what} has an overlong Exp-Golomb code`);
    }
    return 2 ** zeros - 1 + this.bits(zeros);
  }

  /** se(v): a signed Exp-Golomb code. */
  se(): number {
    const code = this.ue();
    return code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2;
  }

  ueUpTo(name: string, max: number): number {
    return this.inRange(name, this.ue(), 0, max);
  }

  seBetween(name: string, min: number, max: number): number {
    return this.inRange(name, this.se(), min, max);
  }

  inRange(name: string, value: number, min: number, max: number): number {
    if (value < min || value > max) throw damaged(`${this.what} has ${name} = ${value}, outside ${min}..${max}`);
    return value;
  }

  /** more_rbsp_data(): whether anything comes before the final stop bit. */
  hasMoreData(): boolean {
    const last = this.data.findLastIndex((byte) => byte !== 0);
    if (last < 0) return false;
    const stopBit = last * 8 + Math.clz32(this.data[last] & -this.data[last]) - 24;
    return this.position < stopBit;
  }
}

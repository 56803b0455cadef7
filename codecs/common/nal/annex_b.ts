import { concatBytes } from "../../../runtime/bytes.ts";
import { checkPacketSize, MAX_PACKET_BYTES } from "../limits.ts";

/** Cuts a byte stream (Annex B of H.264 and HEVC) into NAL units, wherever its chunks happen to end. */
export class AnnexBSplitter {
  #pieces: Uint8Array[] = [];
  #heldBytes = 0;
  #inUnit = false;
  /** Zero bytes, up to two, at the end of the input so far: a start code may straddle chunks. */
  #trailingZeros = 0;

  /** @param onStart Called at each start code, once the unit before it has been taken. */
  *push(chunk: Uint8Array, onStart?: () => void): Generator<Uint8Array> {
    let start = 0;
    for (let one = chunk.indexOf(1); one >= 0; one = chunk.indexOf(1, one + 1)) {
      if (this.#zerosBefore(chunk, one) < 2) continue;
      this.#hold(chunk.subarray(start, one));
      yield* this.#endUnit();
      onStart?.();
      this.#inUnit = true;
      start = one + 1;
    }
    this.#hold(chunk.subarray(start));
    this.#trailingZeros = this.#zerosBefore(chunk, chunk.length);
  }

  *flush(): Generator<Uint8Array> {
    this.#trailingZeros = 0;
    yield* this.#endUnit();
  }

  #zerosBefore(chunk: Uint8Array, index: number): number {
    for (let zeros = 0; zeros < 2; zeros++) {
      if (zeros === index) return Math.min(2, zeros + this.#trailingZeros);
      if (chunk[index - 1 - zeros] !== 0) return zeros;
    }
    return 2;
  }

  #hold(piece: Uint8Array): void {
    if (!this.#inUnit || piece.length === 0) return;
    this.#heldBytes += piece.length;
    checkPacketSize(this.#heldBytes, "a NAL unit");
    this.#pieces.push(piece);
  }

  *#endUnit(): Generator<Uint8Array> {
    const pieces = this.#pieces;
    this.#pieces = [];
    this.#inUnit = false;
    const wasRefused = this.#heldBytes > MAX_PACKET_BYTES;
    this.#heldBytes = 0;
    if (wasRefused) return;
    const unit = concatBytes(pieces);
    // A NAL unit never ends in a zero byte: those belong to the next start code or pad the stream.
    const length = unit.findLastIndex((byte) => byte !== 0) + 1;
    if (length > 0) yield unit.subarray(0, length);
  }
}

/** The NAL units of a complete piece of byte stream. */
export function* splitAnnexB(data: Uint8Array): Generator<Uint8Array> {
  const splitter = new AnnexBSplitter();
  yield* splitter.push(data);
  yield* splitter.flush();
}

export function startsWithStartCode(data: Uint8Array): boolean {
  const first = data.findIndex((byte) => byte !== 0);
  return first >= 2 && data[first] === 1;
}

/** Checks pictures against the decoded picture hash SEI message (H.265, D.3.20). */

import type { PictureHash, PictureHeader } from "../../codecs/common/codec.ts";
import { bytesPerSample, planeSize } from "../../codecs/common/format.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { startDigest } from "../../runtime/hashes.ts";

const PLANE_NAMES = ["Y", "Cb", "Cr"];
const CRC_POLYNOMIAL = 0x1021;
/** The register's change as each possible top byte is shifted out. */
const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
  return crc;
});

function crc(data: Uint8Array): number {
  let register = 0xffff;
  for (const part of [data, [0, 0]]) {
    for (let i = 0; i < part.length; i++) register = (((register << 8) & 0xffff) | part[i]) ^ CRC_TABLE[register >> 8];
  }
  return register;
}

function checksum(data: Uint8Array, width: number, sampleBytes: number): number {
  let sum = 0;
  for (let y = 0, i = 0; i < data.length; y++) {
    for (let x = 0; x < width; x++) {
      const mask = (x & 0xff) ^ (y & 0xff) ^ (x >> 8) ^ (y >> 8);
      for (let byte = 0; byte < sampleBytes; byte++) sum = (sum + (data[i++] ^ mask)) >>> 0;
    }
  }
  return sum;
}

function digest(type: PictureHash["type"], { format }: PictureHeader, plane: number, stored: Uint8Array): string {
  const sampleBytes = (plane === 0 ? format.lumaDepth : format.chromaDepth) > 8 ? 2 : 1;
  // An 8-bit plane is hashed a byte a sample even where the other planes make the frame use two.
  const data = sampleBytes < bytesPerSample(format) ? stored.filter((_, i) => i % 2 === 0) : stored;
  if (type === "md5") return startDigest("md5").update(data).digest("hex");
  if (type === "crc") return crc(data).toString(16).padStart(4, "0");
  const [width] = planeSize(format.chroma, plane, format.width, format.height);
  return checksum(data, width, sampleBytes).toString(16).padStart(8, "0");
}

export class HashChecker {
  #checked = 0;
  #mismatches = 0;
  #firstMismatch = "";

  /** @param planes Uncropped, with no gaps between rows. */
  check(header: PictureHeader, planes: Uint8Array[]): void {
    const { hash } = header;
    if (!hash) return;
    this.#checked++;
    const wrong = planes.findIndex((samples, plane) =>
      digest(hash.type, header, plane, samples) !== hash.planes[plane]
    );
    if (wrong < 0 || this.#mismatches++ > 0) return;
    this.#firstMismatch = `plane ${PLANE_NAMES[wrong]} of picture ${header.id} (order count ${header.info.order})`;
  }

  /** Throws unless there were hashes and all matched. */
  finish(): void {
    if (this.#checked === 0) throw new PelpipeError("check", "the stream has no picture hashes to verify");
    if (this.#mismatches === 0) return;
    const count = `${this.#mismatches} of ${this.#checked} pictures`;
    throw new PelpipeError("check", `hash mismatch in ${count}, first in ${this.#firstMismatch}`);
  }
}

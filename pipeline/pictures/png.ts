import { encode } from "fast-png";
import { zlibSync } from "fflate";
import type { Presentation } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { concatBytes, viewOf } from "../../runtime/bytes.ts";
import { BT709, IDENTITY, UNSPECIFIED } from "./colour.ts";
import { type RgbImage, toCodedRgb } from "./rgb.ts";
import { isHdr } from "./tone_map.ts";

/** Video is noisy: higher levels take several times as long for a few percent. */
const COMPRESSION_LEVEL = 1;
/** The signature and the IHDR chunk. */
const HEAD_BYTES = 33;
/** BT.2020 and the two kinds of P3. */
const WIDE_PRIMARIES = [9, 11, 12];

/** What an image's RGB stands for, where that is not sRGB. */
export interface ColourTags extends Partial<Pick<Presentation, "primaries" | "transfer">> {
  iccProfile?: Uint8Array;
}

/** For the chunks that the library does not write. */
function chunk(type: string, content: Uint8Array): Uint8Array {
  const bytes = concatBytes([new Uint8Array(4), new TextEncoder().encode(type), content, new Uint8Array(4)]);
  let crc = -1;
  for (const byte of bytes.subarray(4, -4)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  }
  viewOf(bytes).setUint32(0, content.length);
  viewOf(bytes).setInt32(bytes.length - 4, ~crc);
  return bytes;
}

function colourChunks({ primaries = UNSPECIFIED, transfer = UNSPECIFIED, iccProfile }: ColourTags): Uint8Array[] {
  const chunks = [];
  if (isHdr(transfer) || (!iccProfile && WIDE_PRIMARIES.includes(primaries))) {
    const codes = [
      primaries === UNSPECIFIED ? WIDE_PRIMARIES[0] : primaries,
      transfer === UNSPECIFIED ? BT709 : transfer,
    ];
    chunks.push(chunk("cICP", Uint8Array.of(...codes, IDENTITY, 1)));
  }
  if (iccProfile) chunks.push(chunk("iCCP", concatBytes([new TextEncoder().encode("ICC\0\0"), zlibSync(iccProfile)])));
  return chunks;
}

export function encodeImagePng(image: RgbImage, tags: ColourTags = {}): Uint8Array {
  const depth = image.data instanceof Uint16Array ? 16 : 8;
  const file = encode({ ...image, depth }, { zlib: { level: COMPRESSION_LEVEL } });
  const chunks = colourChunks(tags);
  return chunks.length > 0 ? concatBytes([file.subarray(0, HEAD_BYTES), ...chunks, file.subarray(HEAD_BYTES)]) : file;
}

export function encodeRgbPng(width: number, height: number, data: Uint8Array): Uint8Array {
  return encodeImagePng({ width, height, data, channels: 3 });
}

/** An RGB PNG file of 8 bits a channel, or of 16 for deeper frames. */
export function encodePng(frame: Frame): Uint8Array {
  return encodeImagePng(toCodedRgb(frame, frame.bitDepth > 8 ? 16 : 8), frame.presentation);
}

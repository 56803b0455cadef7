/** The two SEI messages that matter to a decoder. */

import { toHex } from "../../../runtime/bytes.ts";
import { BitReader } from "../../common/bit_reader.ts";
import type { PictureHash } from "../../common/codec.ts";
import { seiMessages } from "../../common/nal/sei.ts";

const RECOVERY_POINT = 6;
const DECODED_PICTURE_HASH = 132;
/** By hash_type, with the bytes of a digest. */
const HASH_TYPES: readonly [PictureHash["type"], number][] = [["md5", 16], ["crc", 2], ["checksum", 4]];

/** D.2.20 */
export function findPictureHash(rbsp: Uint8Array, planes: number): PictureHash | undefined {
  for (const { type: payloadType, payload } of seiMessages(rbsp)) {
    if (payloadType !== DECODED_PICTURE_HASH || !(payload[0] < HASH_TYPES.length)) continue;
    const [type, bytes] = HASH_TYPES[payload[0]];
    if (payload.length <= planes * bytes) continue;
    const digest = (plane: number): string => toHex(payload.subarray(1 + plane * bytes, 1 + (plane + 1) * bytes));
    return { type, planes: Array.from({ length: planes }, (_, plane) => digest(plane)) };
  }
}

/** recovery_poc_cnt (D.2.8): how far on in output order pictures are right if decoding starts here. */
export function findRecoveryDistance(rbsp: Uint8Array): number | undefined {
  for (const { type, payload } of seiMessages(rbsp)) {
    if (type === RECOVERY_POINT) return new BitReader(payload, "a recovery point message").se();
  }
}

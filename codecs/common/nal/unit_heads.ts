import type { Packet } from "../packet.ts";
import { splitAnnexB, startsWithStartCode } from "./annex_b.ts";

/**
 * The NAL units of a packet, for a look at their headers. It makes no sense of damage.
 * @param lengthByte Where in the configuration record lengthSizeMinusOne is.
 */
export function* unitsOf({ data, description }: Packet, lengthByte: number): Generator<Uint8Array> {
  if (!description?.length || startsWithStartCode(description)) return yield* splitAnnexB(data);
  const lengthSize = (description[lengthByte] & 3) + 1;
  for (let at = 0; at + lengthSize < data.length;) {
    const length = data.subarray(at, at += lengthSize).reduce((sum, byte) => sum * 256 + byte, 0);
    yield data.subarray(at, at += length);
  }
}

import { isDamage } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { seiMessages } from "../../common/nal/sei.ts";
import type { Sps } from "./sps.ts";

const PICTURE_TIMING = 1;
const UNREGISTERED_USER_DATA = 5;
const RECOVERY_POINT = 6;
const UUID_BYTES = 16;

/** What the SEI messages before a picture say. */
export interface PictureMessages {
  /** recovery_frame_cnt: decoding can start here, and is right after this many reference frames. */
  recoveryFrames?: number;
  /** The picture timing message, which can be read only once the picture's parameter sets are known. */
  timing?: Uint8Array;
  x264Build?: number;
}

/** Messages are advice, so a broken one is passed over. */
function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
}

export function readMessages(rbsp: Uint8Array, into: PictureMessages): void {
  for (const { type, payload } of seiMessages(rbsp.subarray(1))) {
    if (type === PICTURE_TIMING) into.timing = payload;
    else if (type === RECOVERY_POINT) {
      into.recoveryFrames = unlessDamaged(() => new BitReader(payload, "SEI").ueUpTo("recovery_frame_cnt", 65535));
    } else if (type === UNREGISTERED_USER_DATA) {
      const build = /^x264 - core (\d+)/.exec(String.fromCharCode(...payload.subarray(UUID_BYTES, UUID_BYTES + 20)));
      if (build) into.x264Build = Number(build[1]);
    }
  }
}

/** The field that a frame's pic_struct puts first (table D-1), if it names one. */
export function signalledFirstField({ timing }: PictureMessages, { vui }: Sps): "top" | "bottom" | undefined {
  const offset = vui.pictureStructureOffset;
  if (!timing || offset === undefined) return undefined;
  const structure = unlessDamaged(() => {
    const reader = new BitReader(timing, "SEI");
    reader.skip(offset);
    return reader.bits(4);
  });
  return structure === 3 || structure === 5 ? "top" : structure === 4 || structure === 6 ? "bottom" : undefined;
}

import type { NoticeRecord } from "../../codecs/common/codec.ts";
import { reduceFraction } from "../../codecs/common/fraction.ts";
import { checkPacketSize } from "../../codecs/common/limits.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import { CODECS } from "../../codecs/mod.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { viewOf } from "../../runtime/bytes.ts";
import { damaged } from "../../runtime/errors.ts";
import { unsupportedCodec } from "./refusals.ts";
import { damageNotice, type Track } from "./track.ts";

const FILE_HEADER_BYTES = 32;
const TAG_OFFSET = 8;
const RATE_OFFSET = 16;
const SCALE_OFFSET = 20;
/** A frame's size in 4 bytes, then its time in 8. */
const FRAME_HEADER_BYTES = 12;
const TIME_OFFSET = 4;

/** Clock ticks between the first two frames. The header gives a time base, which need not be the frame rate. */
async function ticksPerFrame(reader: ByteReader): Promise<number> {
  const first = viewOf(await reader.peek(FRAME_HEADER_BYTES));
  if (first.byteLength < FRAME_HEADER_BYTES) return 1;
  const size = first.getUint32(0, true);
  checkPacketSize(size, "an IVF frame");
  const second = viewOf((await reader.peek(2 * FRAME_HEADER_BYTES + size)).subarray(FRAME_HEADER_BYTES + size));
  if (second.byteLength < FRAME_HEADER_BYTES) return 1;
  return Math.max(1, second.getUint32(TIME_OFFSET, true) - first.getUint32(TIME_OFFSET, true));
}

async function* readFrames(reader: ByteReader): AsyncGenerator<Packet | NoticeRecord> {
  const header = new Uint8Array(FRAME_HEADER_BYTES);
  for (;;) {
    const headerBytes = await reader.fill(header);
    if (headerBytes === 0) return;
    if (headerBytes < header.length) break;
    const size = viewOf(header).getUint32(0, true);
    checkPacketSize(size, "an IVF frame");
    const frame = new Uint8Array(size);
    if (await reader.fill(frame) < size) break;
    if (size > 0) yield { data: frame };
  }
  yield damageNotice("the file is cut short");
}

export async function openIvf(reader: ByteReader): Promise<Track> {
  const header = new Uint8Array(FILE_HEADER_BYTES);
  if (await reader.fill(header) < header.length) throw damaged("the IVF header is cut short");
  const tag = String.fromCharCode(...header.subarray(TAG_OFFSET, TAG_OFFSET + 4));
  const entry = CODECS.find(({ ivfTags }) => ivfTags?.includes(tag));
  if (!entry) throw unsupportedCodec(tag);
  const view = viewOf(header);
  const frameTicks = view.getUint32(SCALE_OFFSET, true) * await ticksPerFrame(reader);
  const frameRate = reduceFraction(view.getUint32(RATE_OFFSET, true), frameTicks);
  return {
    codec: entry.name,
    options: { framing: "packets", tag },
    presentation: { frameRate },
    packets: readFrames(reader),
  };
}

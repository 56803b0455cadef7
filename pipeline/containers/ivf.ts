/** Reads IVF: a header, then each frame behind its size and time. */

import { reduceFraction } from "../../codecs/common/fraction.ts";
import { checkPacketSize } from "../../codecs/common/limits.ts";
import { codecTagged } from "../../codecs/mod.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { textOf, viewOf } from "../../runtime/bytes.ts";
import { damaged } from "../../runtime/errors.ts";
import { withMeasuredRate } from "./frame_rate.ts";
import { noSuchTrack, unsupportedCodec } from "./refusals.ts";
import { CUT_SHORT, damageNotice, type Packets, type Track } from "./track.ts";

const FILE_HEADER_BYTES = 32;
const TAG_OFFSET = 8;
const RATE_OFFSET = 16;
const SCALE_OFFSET = 20;
/** A frame's size in 4 bytes, then its time in 8. */
const FRAME_HEADER_BYTES = 12;
const TIME_OFFSET = 4;
/** The header gives a time base. One that is finer than this is not the frame rate. */
const MAX_FRAME_RATE = 240;

async function* readFrames(reader: ByteReader, tick: number | undefined): Packets {
  for (;;) {
    const header = viewOf(await reader.read(FRAME_HEADER_BYTES));
    if (header.byteLength === 0) return;
    if (header.byteLength < FRAME_HEADER_BYTES) break;
    const size = header.getUint32(0, true);
    checkPacketSize(size, "an IVF frame");
    const data = await reader.read(size);
    if (data.length < size) break;
    if (size > 0) yield { data, timestamp: tick && tick * Number(header.getBigInt64(TIME_OFFSET, true)) };
  }
  yield damageNotice(CUT_SHORT);
}

export async function openIvf(reader: ByteReader, wanted = 0): Promise<Track> {
  if (wanted > 0) throw noSuchTrack(wanted, 1);
  const header = await reader.read(FILE_HEADER_BYTES);
  if (header.length < FILE_HEADER_BYTES) throw damaged("the IVF header is cut short");
  const tag = textOf(header.subarray(TAG_OFFSET, TAG_OFFSET + 4));
  const entry = codecTagged(tag);
  if (!entry) throw unsupportedCodec(tag);
  const view = viewOf(header);
  const clock = reduceFraction(view.getUint32(RATE_OFFSET, true), view.getUint32(SCALE_OFFSET, true));
  const tick = clock && clock[1] / clock[0];
  const frameRate = tick && 1 / tick <= MAX_FRAME_RATE ? clock : undefined;
  const track: Track = {
    codec: entry.name,
    options: { framing: "packets", tag },
    presentation: { frameRate },
    packets: readFrames(reader, tick),
  };
  return tick ? await withMeasuredRate(track, reader, tick, frameRate ? 1 : 2) : track;
}

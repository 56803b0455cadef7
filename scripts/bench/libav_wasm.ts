/** Decodes AV1 in IVF with libav.js, which holds libaom, and fails unless it yields the given number of frames. */

import { readFileSync } from "node:fs";
import process from "node:process";
import { ivfFrames } from "./streams.ts";

const [path, expectedFrames] = process.argv.slice(2);
const { LibAV } = await import(import.meta.resolve("@libav.js/variant-av1-opus"));
const libav = await LibAV({ noworker: true });
const [, context, packet, frame] = libav.ff_init_decoder_sync("libaom-av1");
let frames = 0;
for (const { data } of ivfFrames(readFileSync(path))) {
  libav.ff_copyin_packet_sync(packet, { data });
  libav.avcodec_send_packet_sync(context, packet);
  libav.av_packet_unref_sync(packet);
  while (libav.avcodec_receive_frame_sync(context, frame) === 0) frames++;
}
if (frames !== Number(expectedFrames)) {
  console.error(`decoded ${frames} of ${expectedFrames} frames`);
  process.exit(1);
}

/** A clip of each codec as WebCodecs takes it, in plain JSON. mediabunny reads the containers. */

import * as media from "mediabunny";
import { concatBytes } from "../../runtime/bytes.ts";
import { fixturePath } from "../helpers/files.ts";
import { decodeAll, readBytes } from "../helpers/streams.ts";
import { digestOf } from "./cases.js";

export const CLIP_FILES = [
  ...["hevc-index-last.mp4", "hevc.m2t", "h264.mp4", "h264.m2t", "vp9.webm"].map((name) => `containers/${name}`),
  "av1/key-frames.mp4",
];

export function trackOf(file) {
  const source = new media.BufferSource(readBytes(fixturePath(file)));
  return new media.Input({ source, formats: media.ALL_FORMATS }).getPrimaryVideoTrack();
}

export async function clipOf(file) {
  const track = await trackOf(file);
  const { codec, description } = await track.getDecoderConfig();
  const packets = await Array.fromAsync(new media.EncodedPacketSink(track).packets());
  const frames = await decodeAll(fixturePath(file));
  return {
    file,
    config: { codec, ...description && { description: [...new Uint8Array(description)] } },
    chunks: packets.map(({ type, microsecondTimestamp: timestamp, microsecondDuration: duration, data }) => ({
      type,
      timestamp,
      duration,
      data: [...data],
    })),
    size: [frames[0].width, frames[0].height],
    digests: await Promise.all(frames.map(({ planes }) => digestOf(concatBytes(planes)))),
  };
}

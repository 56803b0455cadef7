import assert from "node:assert/strict";
import { decode } from "../../mod.ts";
import { inPieces, md5OfFrames, streamOf } from "../helpers/streams.ts";
import { readClip } from "./writers/clip.ts";

/** Two H.264 clips whose parameter sets have the same ids and differ. */
export const H264 = await readClip("containers", "h264.mp4");
export const OTHER_H264 = await readClip("seek", "h264-open-gop.mp4");
export const HEVC = await readClip("containers", "hevc-index-last.mp4");
export const VP9 = await readClip("containers", "vp9.mp4");

async function outcomeOf(source, options) {
  const outcome = { md5s: [], losses: [], notices: [], error: undefined };
  const listeners = { onDamage: (text) => outcome.losses.push(text), onNotice: (text) => outcome.notices.push(text) };
  try {
    for await (const frame of decode(source, { threads: 1, backend: "cpu", ...listeners, ...options })) {
      outcome.md5s.push(md5OfFrames([frame]));
    }
  } catch (error) {
    outcome.error = `${error.kind}: ${error.message}`;
  }
  return outcome;
}

/** What decoding gives, which must be the same from a file and from a pipe. */
export async function decodeBothWays(file, options) {
  const outcome = await outcomeOf(file, options);
  assert.deepEqual(await outcomeOf(streamOf(inPieces(file, 97)), options), outcome, "a pipe gives what a file gives");
  return outcome;
}

export async function assertDecodes(file, clips, options) {
  const { md5s, losses, error } = await decodeBothWays(file, options);
  assert.deepEqual({ md5s, losses, error }, { md5s: clips.flatMap(({ md5s }) => md5s), losses: [], error: undefined });
}

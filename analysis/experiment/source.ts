import { createHash } from "node:crypto";
import { describeShape, type Frame } from "../../codecs/common/frame.ts";
import { checkEncodable, frameRateOf } from "../../codecs/vp9/encoder/source_frames.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";

/** A clip that can be read again and again. */
export interface Source {
  path: string;
  /** What the report calls it. */
  name: string;
  frames(): AsyncIterable<Frame>;
}

/** What is known of a clip once it has been read. */
export interface ClipFacts {
  name: string;
  /** Of all that the encoder sees, so a clip may be renamed or repacked, but not changed. */
  sha256: string;
  width: number;
  height: number;
  frames: number;
  frame_rate: [number, number];
}

/** Digests pictures as they pass. */
export class ClipDigest {
  readonly #hash = createHash("sha256");

  add(frame: Frame): void {
    const { fullRange, matrix } = frame.presentation;
    this.#hash.update(`${describeShape(frame)} ${frameRateOf(frame)} ${fullRange} ${matrix}\n`);
    for (const plane of frame.planes) this.#hash.update(bytesOf(plane));
  }

  finish(): string {
    return this.#hash.digest("hex");
  }
}

/** Reads a clip through, so that one the encoder cannot take stops the experiment before any work is done. */
export async function surveyClip(source: Source): Promise<ClipFacts> {
  const digest = new ClipDigest();
  let first: Frame | undefined;
  let frames = 0;
  for await (const frame of source.frames()) {
    checkEncodable(frame, first ??= frame, `${source.path}: frame ${frames++}`);
    digest.add(frame);
  }
  if (!first) throw new PelpipeError("damaged", `${source.path}: the clip has no frames`);
  const { width, height } = first;
  return { name: source.name, sha256: digest.finish(), width, height, frames, frame_rate: frameRateOf(first) };
}

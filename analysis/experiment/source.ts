import { describeShape, type Frame } from "../../codecs/common/frame.ts";
import { checkEncodable, frameRateOf } from "../../codecs/vp9/encoder/source_frames.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { startDigest } from "../../runtime/hashes.ts";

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
  bit_depth: number;
  frames: number;
  frame_rate: [number, number];
}

/** Digests pictures as they pass. */
export class ClipDigest {
  readonly #hash = startDigest("sha256");

  add(frame: Frame): Frame {
    const { fullRange, matrix } = frame.presentation;
    this.#hash.update(`${describeShape(frame)} ${frameRateOf(frame)} ${fullRange} ${matrix}\n`);
    for (const plane of frame.planes) this.#hash.update(bytesOf(plane));
    return frame;
  }

  finish(): string {
    return this.#hash.digest("hex");
  }
}

/** Reads a clip through, so that one the encoder cannot take stops the experiment before any work is done. */
export async function surveyClip(source: Source, isForOwnEncoder: boolean): Promise<ClipFacts> {
  const digest = new ClipDigest();
  let first: Frame | undefined;
  let frames = 0;
  for await (const frame of source.frames()) {
    const label = `${source.path}: frame ${frames++}`;
    first ??= frame;
    // Deeper samples are rounded for pelpipe's encoder.
    if (isForOwnEncoder) checkEncodable({ ...frame, bitDepth: 8 }, first, label);
    if (describeShape(frame) !== describeShape(first)) {
      throw new PelpipeError("unsupported", `${label} is ${describeShape(frame)}, after ${describeShape(first)}`);
    }
    digest.add(frame);
  }
  if (!first) throw new PelpipeError("damaged", `${source.path}: the clip has no frames`);
  const { width, height, bitDepth: bit_depth } = first;
  return {
    name: source.name,
    sha256: digest.finish(),
    width,
    height,
    bit_depth,
    frames,
    frame_rate: frameRateOf(first),
  };
}

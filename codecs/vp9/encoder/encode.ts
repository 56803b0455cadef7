/** A VP9 encoder for 4:2:0 8-bit video, with any of the deblocking filters in its loop. */

import { copyFrame, type Frame } from "../../common/frame.ts";
import { FrameCoder, type FrameStatistics } from "./frame_coder.ts";
import { superframe } from "./frame_header.ts";
import type { EncoderSettings } from "./settings.ts";
import { checkEncodable } from "./source_frames.ts";
import { groupSize, planGroup } from "./structure.ts";

export type { FrameStatistics };

/** The bytes that give the next picture in display order. */
export interface Packet {
  data: Uint8Array;
  /** What a decoder shows for it. */
  reconstruction: Frame;
  /** For each frame that it codes: none if it shows a hidden frame, several if hidden frames come with it. */
  statistics: FrameStatistics[];
}

/** @param sources The frames from `first` on. */
function* encodeGroup(
  coder: FrameCoder,
  settings: EncoderSettings,
  first: number,
  sources: Frame[],
): Generator<Packet> {
  const plans = planGroup(settings.structure, first, sources.length);
  const hidden = new Set<number>();
  for (const [index, source] of sources.entries()) {
    const frame = first + index;
    const coded: ReturnType<FrameCoder["code"]>[] = [];
    for (let isDone = hidden.has(frame); !isDone;) {
      const plan = plans.shift()!;
      coded.push(coder.code(plan, sources[plan.frame - first]));
      if (plan.hidden) hidden.add(plan.frame);
      else isDone = true;
    }
    yield {
      data: hidden.has(frame) ? coder.show(frame) : superframe(coded.map(({ data }) => data)),
      reconstruction: { ...source, planes: coder.reconstruction(frame), info: undefined },
      statistics: coded.map(({ statistics }) => statistics),
    };
  }
}

/**
 * Yields a packet for each frame. The same frames and settings always give the same bytes.
 *
 * @param name What error messages call the clip.
 */
export async function* encodeFrames(
  frames: AsyncIterable<Frame> | Iterable<Frame>,
  settings: EncoderSettings,
  name = "the clip",
): AsyncGenerator<Packet> {
  let coder: FrameCoder | undefined;
  let firstFrame: Frame | undefined;
  let done = 0;
  const waiting: Frame[] = [];
  for await (const frame of frames) {
    checkEncodable(frame, firstFrame ??= frame, `${name}: frame ${done + waiting.length}`);
    coder ??= new FrameCoder(frame, settings);
    if (waiting.push(copyFrame(frame)) < groupSize(settings.structure, done)) continue;
    yield* encodeGroup(coder, settings, done, waiting);
    done += waiting.splice(0).length;
  }
  if (waiting.length > 0) yield* encodeGroup(coder!, settings, done, waiting);
}

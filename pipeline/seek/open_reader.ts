/** Opens a video or a still image for its frames as a viewer shows them. */

import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import { copyFrame, type Frame } from "../../codecs/common/frame.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { MAGIC_BYTES, openTrack } from "../containers/open_track.ts";
import { type Track, trackInput } from "../containers/track.ts";
import { stagesUntil } from "../engine/plan.ts";
import { joinTiles } from "../pictures/mosaic.ts";
import { runToFrames } from "../run.ts";
import { startsWithMagic } from "../wire/layout.ts";
import { type FrameReader, type ReaderOptions, VideoReader } from "./frame_reader.ts";
import type { Selection } from "./playhead.ts";
import { replayOf } from "./replay.ts";

/** A video of one frame that lasts no time. */
function stillReader(track: Track, { plan, onNotice }: ReaderOptions): FrameReader {
  const { colour: { width, height }, packets } = track.still!;
  return {
    shape: { width, height, presentation: { ...DEFAULT_PRESENTATION, ...track.presentation } },
    givesCopies: true,
    duration: () => Promise.resolve(0),
    frameCount: () => Promise.resolve(1),
    async *read({ at, index, start, count }: Selection): AsyncGenerator<Frame> {
      const [time, number] = [[...at ?? [], start].find(Boolean), index?.find(Boolean)];
      if (time) throw new PelpipeError("usage", `${time} s is past the end: it is a still image`);
      if (number) throw new PelpipeError("usage", `there is no frame ${number}: it has 1, numbered from 0`);
      const input = trackInput({ ...track, packets: packets() });
      const image = await joinTiles(runToFrames(input, { ...plan, stages: stagesUntil(input) }, onNotice), track);
      const frame = { ...image, duration: 0, ...track.iccProfile && { iccProfile: track.iccProfile } };
      for (let left = (at ?? index)?.length ?? count ?? 1; left > 0; left--) yield left > 1 ? copyFrame(frame) : frame;
    },
    close(): void {},
  };
}

export async function openFrameReader(
  reader: ByteReader,
  wanted: number | undefined,
  options: ReaderOptions,
): Promise<{ track: Track; frames: FrameReader }> {
  if (startsWithMagic(await reader.peek(MAGIC_BYTES))) {
    throw new PelpipeError("usage", "these are records, which cannot be sought in: give the video, or use decode");
  }
  const track = await openTrack(reader, wanted);
  if (track.still) return { track, frames: stillReader(track, options) };
  return { track, frames: await VideoReader.open(track, replayOf(reader, wanted, track), options) };
}

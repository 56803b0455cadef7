/** The file that is being inspected, and the list of its frames. */

import type { PictureHeader } from "../codecs/common/header.ts";
import type { Input } from "../pipeline/engine/records.ts";
import { openInput } from "../pipeline/open.ts";
import { ForwardClock } from "../pipeline/seek/forward_clock.ts";
import { ByteReader } from "../runtime/byte_reader.ts";
import type { ByteSource } from "../runtime/byte_source.ts";

export interface Clip {
  name: string;
  /** Gives the file from its start. */
  open(): ByteSource;
}

export interface ListedFrame {
  header: PictureHeader;
  /** Of both its fields; 0 for a frame that is shown again. */
  bytes: number;
  /** In seconds from the first frame. */
  time: number;
  duration: number;
}

export interface Listing extends Pick<Input, "codec" | "stages"> {
  frames: ListedFrame[];
  canSeek: boolean;
  /** What was lost, or ended the list early. */
  problem?: string;
}

/** Runs `use` on the clip from a time on. The pictures of an image are its tiles, as they are coded. */
export async function* readClip<T>(
  clip: Clip,
  start: number,
  use: (input: Input) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const source = clip.open();
  try {
    const input = await openInput(new ByteReader(source), { start });
    try {
      yield* use({ ...input, finish: undefined, imageSize: undefined });
    } finally {
      input.close();
    }
  } finally {
    await source.close();
  }
}

/** Reads headers only. */
export async function listFrames(clip: Clip): Promise<Listing> {
  const listing = { codec: "", stages: [], frames: [], canSeek: false } as Listing;
  const kept = new Map<number, { header: PictureHeader; bytes: number }>(), clock = new ForwardClock();
  let origin: number | undefined;
  const records = readClip(clip, 0, (input) => {
    Object.assign(listing, { codec: input.codec, stages: input.stages });
    listing.canSeek = input.track !== undefined && !("still" in input.track && input.track.still);
    return input.records();
  });
  try {
    for await (const record of records) {
      if (record.type === "notice") listing.problem ??= record.damage ? record.message : undefined;
      else if (record.type !== "display") {
        const { header = record.header, bytes = 0 } = kept.get(record.header.id) ?? {};
        kept.set(header.id, { header, bytes: bytes + record.header.info.bytes });
      } else {
        for (const [i, id] of record.show.entries()) {
          const [timestamp, duration] = record.times?.[i] ?? [0, 0], time = clock.next(timestamp, duration);
          listing.frames.push({ ...kept.get(id)!, time: time - (origin ??= time), duration });
          kept.get(id)!.bytes = 0;
        }
        for (const id of kept.keys()) if (!record.keep.includes(id)) kept.delete(id);
      }
    }
  } catch (error) {
    if (listing.frames.length === 0) throw error;
    listing.problem = (error as Error).message;
  }
  return listing;
}

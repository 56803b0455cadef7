/** A track from a time on, and through its edit list, as records for the stages. */

import type { NoticeRecord, ParserEvent } from "../../codecs/common/codec.ts";
import { loadCodec } from "../../codecs/mod.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import type { Track } from "../containers/track.ts";
import { PicturePool } from "./picture_pool.ts";
import { Playhead } from "./playhead.ts";
import { replayOf } from "./replay.ts";
import { Timeline } from "./timeline.ts";

/** The frames keep the track's own times, as far as an edit list lets them. */
export async function* seekRecords(
  reader: ByteReader,
  wanted: number | undefined,
  track: Track,
  start: number | undefined,
): AsyncGenerator<ParserEvent> {
  const pool = new PicturePool();
  const notices: NoticeRecord[] = [];
  const options = { pool, onNotice: (notice: NoticeRecord): void => void notices.push(notice) };
  const timeline = new Timeline(await loadCodec(track.codec), track, replayOf(reader, wanted, track), options);
  const playhead = await Playhead.open(timeline, pool);
  try {
    for await (const choice of playhead.select({ start })) {
      if (choice) pool.show([choice.frame.colour!], [[timeline.origin + choice.frame.time, choice.frame.duration]]);
      yield* [...notices.splice(0), ...pool.outbox.splice(0)];
    }
    yield* notices;
  } finally {
    await playhead.close();
  }
}

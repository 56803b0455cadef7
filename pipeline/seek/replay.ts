import type { ByteReader } from "../../runtime/byte_reader.ts";
import { openTrack } from "../containers/open_track.ts";
import type { Packets, Track } from "../containers/track.ts";

export type Replay = () => Promise<Packets>;

/** The way to read a track's packets again from the start, unless its source is a pipe. */
export function replayOf(reader: ByteReader, wanted: number | undefined, track: Track): Replay | undefined {
  return reader.source.seekable && (async () => track.replay?.() ?? (await openTrack(reader.fork(0), wanted)).packets);
}

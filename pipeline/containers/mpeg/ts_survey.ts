/** Looks at the start of a transport stream until it is clear which PID holds the wanted video, and in what codec. */

import type { CodecEntry } from "../../../codecs/mod.ts";
import { concatBytes } from "../../../runtime/bytes.ts";
import { PelpipeError, unsupported } from "../../../runtime/errors.ts";
import { chooseTrack, encryptedTrack } from "../refusals.ts";
import { codecOfType, isCodec, isVideoId, readPesHeader, sniff, startsPes, type Verdict, weigh } from "./pes.ts";
import type { TsPacket } from "./ts_packets.ts";
import { ProgramTables } from "./ts_tables.ts";

/** Tables come round at least twice a second. After this many pictures, those that are missing will not. */
export const PATIENCE_PICTURES = 30;
/** About 16 MiB. */
const MAX_PACKETS = 90_000;
/** Parameter sets are looked for in this many packets at the start of each PES packet. */
const SNIFFED_PACKETS = 4;

interface Sighting {
  pictures: number;
  isVideo: boolean;
  isScrambled: boolean;
  /** The first packets of the latest PES packet. */
  head: Uint8Array[];
  verdict?: Verdict;
}

export function opensVideo({ opens, isScrambled, payload }: TsPacket): boolean {
  return opens && !isScrambled && startsPes(payload) && isVideoId(payload[3]);
}

export class Survey {
  readonly #tables = new ProgramTables();
  readonly #seen = new Map<number, Sighting>();
  #packets = 0;
  /** More packets would change nothing, or have been waited for long enough. */
  isSettled = false;

  constructor(private readonly wanted: number | undefined) {}

  add(packet: TsPacket): void {
    if (this.isSettled) return;
    this.#note(packet);
    this.isSettled = ++this.#packets > MAX_PACKETS || (packet.opens && this.#knowsEnough());
  }

  #note(packet: TsPacket): void {
    this.#tables.add(packet);
    const { pid, opens, payload } = packet;
    if (!this.#seen.has(pid)) this.#seen.set(pid, { pictures: 0, isVideo: false, isScrambled: false, head: [] });
    const sighting = this.#seen.get(pid)!;
    const header = opens && !packet.isScrambled && startsPes(payload) ? readPesHeader(payload) : undefined;
    sighting.isScrambled ||= packet.isScrambled || header?.isScrambled === true;
    if (header && !header.isScrambled) {
      sighting.pictures++;
      sighting.isVideo ||= opensVideo(packet);
      sighting.head = [payload.subarray(header.length)];
    } else if (sighting.head.length > 0 && sighting.head.length < SNIFFED_PACKETS) sighting.head.push(payload);
    else return;
    if (sighting.isVideo) sighting.verdict ??= sniff(concatBytes(sighting.head));
  }

  #knowsEnough(): boolean {
    const listed = this.#tables.videos.flatMap((streams) => streams ?? [undefined]);
    const isFlowing = (pid = -1): boolean => (this.#seen.get(pid)?.pictures ?? 0) > 0;
    const last = this.wanted ?? listed.findIndex((stream) => codecOfType(stream?.type));
    if (last >= 0 && last < listed.length && listed.slice(0, last + 1).every((one) => isFlowing(one?.pid))) return true;
    return [...this.#seen].some(([pid, { pictures }]) => pictures > PATIENCE_PICTURES && this.#verdictOn(pid));
  }

  choose(): { pid: number; codec: CodecEntry } {
    const listed = this.#tables.videos.flatMap((streams) => streams ?? []).map(({ pid }) => pid);
    const unlisted = [...this.#seen].filter(([, { isVideo }]) => isVideo).map(([pid]) => pid);
    // A recording of one service keeps the tables of the whole multiplex.
    const videoPids = [...new Set([...listed, ...unlisted])].filter((pid) => {
      const sighting = this.#seen.get(pid);
      return sighting && (sighting.pictures > 0 || sighting.isScrambled);
    });
    const sightings = [...this.#seen.values()];
    const isAllScrambled = videoPids.length === 0 && sightings.some(({ isScrambled }) => isScrambled);
    if (isAllScrambled) throw encryptedTrack("scrambled");
    const isReadable = (pid: number): number => Number(isCodec(this.#verdictOn(pid)));
    const pid = chooseTrack(videoPids, this.wanted, sightings.some(({ pictures }) => pictures > 0), isReadable);
    const verdict = this.#verdictOn(pid) ?? unsupported("the unnamed codec of this transport stream");
    if (verdict instanceof PelpipeError) throw verdict;
    return { pid, codec: verdict };
  }

  #verdictOn(pid: number): Verdict {
    const { pictures, isScrambled, verdict } = this.#seen.get(pid)!;
    if (pictures === 0) return isScrambled ? encryptedTrack("scrambled") : undefined;
    return weigh(verdict, this.#tables.typeOf(pid));
  }
}

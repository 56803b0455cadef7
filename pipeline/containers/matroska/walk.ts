/** Walks a Matroska file as one row of elements: into segments and clusters, over the unknown, on after damage. */

import { checkPacketSize } from "../../../codecs/common/limits.ts";
import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { skipTo } from "../resync.ts";
import { CUT_SHORT } from "../track.ts";
import { type ElementHeader, ID, peekHeader } from "./ebml.ts";

const READ: readonly number[] = [ID.SeekHead, ID.Info, ID.Tracks, ID.Timestamp, ID.SimpleBlock, ID.BlockGroup];
const SKIPPED: readonly number[] = [
  ...[ID.EBML, ID.Void, ID.Crc32, ID.Attachments, ID.Chapters, ID.Tags, ID.Cues],
  ...[ID.SilentTracks, ID.Position, ID.PrevSize],
];
const KNOWN = [...READ, ...SKIPPED, ID.Segment, ID.Cluster];
/** The ids of a cluster and of a file's header. */
const LANDMARKS = ["\x1f\x43\xb6\x75", "\x1a\x45\xdf\xa3"];
/** How far unknown elements are followed in search of a known one. */
const MAX_UNKNOWN = { bytes: 2 ** 20, elements: 16 };

export interface Element {
  id: number;
  /** Where its content starts and ends. */
  position: number;
  end: number;
  /** Empty for a segment, whose children follow. */
  content: Uint8Array;
}

/** Damage too can read as an element. One that is merely unknown leads to a known one, or to its parent's end. */
async function leadsOn(reader: ByteReader, header: ElementHeader, parentEnd: number): Promise<boolean> {
  for (let offset = 0, count = 0; count < MAX_UNKNOWN.elements; count++) {
    offset += header.headerBytes + header.size;
    if (reader.position + offset >= parentEnd) return reader.position + offset === parentEnd && parentEnd < Infinity;
    if (offset > MAX_UNKNOWN.bytes) return false;
    const next = await peekHeader(reader, offset);
    if (typeof next !== "object") return next === "end" && (await reader.peek(offset + 1)).length === offset;
    if (KNOWN.includes(next.id)) return true;
    header = next;
  }
  return false;
}

/**
 * Gives the elements that a video track needs, and a message for each loss.
 * @param segmentEnd If the reader starts inside a segment.
 */
export async function* walk(reader: ByteReader, segmentEnd = 0): AsyncGenerator<Element | string> {
  let clusterEnd = 0;
  for (;;) {
    const start = reader.position;
    const header = await peekHeader(reader);
    const isInCluster = start < clusterEnd && clusterEnd < Infinity;
    const parentEnd = isInCluster ? clusterEnd : start < segmentEnd ? segmentEnd : Infinity;
    // What follows a segment of known size is no part of the file, unless it is another recording.
    const isPastEnd = segmentEnd > 0 && start >= segmentEnd;
    if (header === "end") {
      const endsInHeader = !isPastEnd && (await reader.peek(1)).length > 0;
      return yield* parentEnd < Infinity || endsInHeader ? [CUT_SHORT] : [];
    }
    const end = header ? start + header.headerBytes + header.size : NaN;
    if (header?.id === ID.Segment || header?.id === ID.Cluster) {
      await reader.skip(header.headerBytes);
      clusterEnd = header.id === ID.Cluster ? end : 0;
      // A recorder that is stopped leaves the segment's size at 0, or at that of an earlier moment.
      if (header.id === ID.Segment) {
        segmentEnd = header.size === 0 ? Infinity : end;
        yield { id: header.id, position: reader.position, end: segmentEnd, content: new Uint8Array() };
      } else if (isPastEnd) segmentEnd = Infinity;
      continue;
    }
    if (header?.id === ID.EBML) {
      if (parentEnd < Infinity) yield CUT_SHORT;
      segmentEnd = clusterEnd = 0;
    }
    const fits = end < Infinity && (header!.id === ID.EBML || (!isPastEnd && end <= parentEnd));
    if (header && fits && READ.includes(header.id)) {
      if (end > (reader.source.seekable?.size ?? Infinity)) return yield CUT_SHORT;
      checkPacketSize(header.size, "a Matroska element");
      const content = (await reader.read(end - start)).subarray(header.headerBytes);
      if (content.length < header.size) return yield CUT_SHORT;
      yield { id: header.id, position: start + header.headerBytes, end, content };
    } else if (header && fits && (SKIPPED.includes(header.id) || await leadsOn(reader, header, parentEnd))) {
      if (!await reader.seek(end)) return yield CUT_SHORT;
    } else {
      const isPadding = parentEnd === Infinity && !(await reader.peek(16)).some(Boolean);
      await reader.skip(1);
      const goesOn = await skipTo(reader, isPastEnd ? LANDMARKS.slice(1) : LANDMARKS);
      if (!isPastEnd && (goesOn || !isPadding)) {
        yield `the Matroska file is damaged at byte ${start}, and pictures may be missing`;
      }
      if (!goesOn) return;
      clusterEnd = 0;
    }
  }
}

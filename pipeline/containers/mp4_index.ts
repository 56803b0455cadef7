/** Finds in an MP4 index what the container library does not tell: edit lists and encryption. */

import { startsWithText, viewOf } from "../../runtime/bytes.ts";
import { boxType } from "./container_kinds.ts";

const BOX_HEADER_BYTES = 8;
/** Version, flags and the number of entries. */
const STSD_HEADER_BYTES = 8;
const HANDLER_TYPE_OFFSET = 8;
/** An edit that ends within this many seconds of its track's end cuts nothing. */
const END_TOLERANCE = 0.1;

/** The contents of the boxes at a path of types below `parent`. */
function findBoxes(parent: Uint8Array, [type, ...rest]: string[]): Uint8Array[] {
  const found: Uint8Array[] = [];
  for (let at = 0, size = 0; at + BOX_HEADER_BYTES <= parent.length; at += size) {
    size = viewOf(parent).getUint32(at);
    if (size < BOX_HEADER_BYTES) break;
    if (boxType(parent.subarray(at)) !== type) continue;
    const content = parent.subarray(at + BOX_HEADER_BYTES, at + size);
    found.push(...(rest.length > 0 ? findBoxes(content, rest) : [content]));
  }
  return found;
}

/** Reads the fields of a full box, whose times take 64 bits in version 1. */
class FullBox {
  readonly #view: DataView;
  #at = 4;

  constructor(content: Uint8Array) {
    this.#view = viewOf(content);
  }

  word(): number {
    return this.#view.getInt32((this.#at += 4) - 4);
  }

  time(): number {
    return this.#view.getUint8(0) === 1 ? this.word() * 2 ** 32 + (this.word() >>> 0) : this.word();
  }

  /** Skips the creation and modification times that open mvhd and mdhd. */
  afterDates(): this {
    this.time();
    this.time();
    return this;
  }
}

/** The common edit that only takes away the delay of reordered frames hides nothing, and does not count. */
function changesPlayback(movie: Uint8Array, track: Uint8Array): boolean {
  const [list] = findBoxes(track, ["edts", "elst"]);
  if (!list) return false;
  const box = new FullBox(list);
  const edits = Array.from({ length: Math.min(box.word(), 3) }, () => {
    return { duration: box.time(), start: box.time(), rate: box.word() };
  }).filter(({ start }) => start !== -1);
  if (edits.length !== 1) return edits.length > 1;

  const [offsets] = findBoxes(track, ["mdia", "minf", "stbl", "ctts"]);
  const reorderDelay = offsets && offsets.length >= 16 ? viewOf(offsets).getInt32(12) : 0;
  const mediaHeader = new FullBox(findBoxes(track, ["mdia", "mdhd"])[0]).afterDates();
  const mediaScale = mediaHeader.word();
  const mediaSeconds = mediaHeader.time() / mediaScale;
  // A fragmented file's index describes no samples, so there is nothing to hold the edit against.
  if (mediaSeconds === 0) return false;
  const editSeconds = edits[0].duration / new FullBox(findBoxes(movie, ["mvhd"])[0]).afterDates().word();
  return edits[0].start > reorderDelay || (editSeconds > 0 && editSeconds < mediaSeconds - END_TOLERANCE);
}

function isVideo(track: Uint8Array): boolean {
  const [handler] = findBoxes(track, ["mdia", "hdlr"]);
  return handler !== undefined && startsWithText(handler.subarray(HANDLER_TYPE_OFFSET), "vide");
}

/** Puts a question about the trak box of the nth video track. @param index The whole moov box. */
function askTrack(index: Uint8Array, nth: number, ask: (movie: Uint8Array, track: Uint8Array) => boolean): boolean {
  try {
    const [movie] = findBoxes(index, ["moov"]);
    return ask(movie, findBoxes(movie, ["trak"]).filter(isVideo)[nth]);
  } catch {
    // A box that is too short says nothing; if it matters, the container library reports it.
    return false;
  }
}

/** Whether a track's edit list makes a player skip or repeat frames. */
export function hasEdits(index: Uint8Array, nth: number): boolean {
  return askTrack(index, nth, changesPlayback);
}

export function isEncrypted(index: Uint8Array, nth: number): boolean {
  return askTrack(index, nth, (_, track) => {
    const [descriptions] = findBoxes(track, ["mdia", "minf", "stbl", "stsd"]);
    return findBoxes(descriptions.subarray(STSD_HEADER_BYTES), ["encv"]).length > 0;
  });
}

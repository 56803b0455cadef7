/** Walks the top level of an MP4 file, and finds the runs of samples that its index and its fragments list. */

import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { textOf } from "../../../runtime/bytes.ts";
import { damaged } from "../../../runtime/errors.ts";
import { skipTo } from "../resync.ts";
import { CUT_SHORT } from "../track.ts";
import { type Box, type BoxPlace, findBox, peekBox, readBox } from "./boxes.ts";
import type { MovieTrack } from "./movie.ts";
import { FragmentReader, type Samples } from "./samples.ts";

const IMAGE_BRANDS = ["mif1", "mif2", "heic", "heix", "avif"];
const SEQUENCE_BRANDS = ["msf1", "hevc", "hevx", "avis"];
const STANDARD_BOXES = ["moov", "moof", "mdat", "mfra", "sidx", "free", "skip", "uuid"];
/** A box of another type that claims more than this is taken for junk, which could hide fragments. */
const MAX_VENDOR_BOX_BYTES = 2 ** 24;
/** More junk than this after the last fragment could have been another. */
const MAX_TRAILER_BYTES = 64;
/** The type of a moof box, and the header of its first child. */
const FRAGMENT_SIGNATURE = "moof\0\0\0\x10mfhd";

/** Samples, or a message that tells of a loss. */
export type Run = Samples | string;

/** Whether a file's brands make it a still image, even if it has a moov box too. */
function isStill(fileType: Uint8Array): boolean {
  const brands: string[] = textOf(fileType.subarray(0, 256)).match(/.{4}/gs) ?? [];
  return !SEQUENCE_BRANDS.includes(brands[0]) && brands.some((brand) => IMAGE_BRANDS.includes(brand));
}

/**
 * Reads on to the moov box, or to the meta box of an image file. A pipe whose samples come before that is copied, to go
 * back to them.
 */
export async function readDirectory(reader: ByteReader): Promise<Box> {
  let wanted = "moov";
  for (let box; (box = await peekBox(reader)); await reader.seek(box.end)) {
    if (box.type === "moof") throw damaged("the MP4 segment has no index (moov box): put its init segment before it");
    if (box.type === "mdat") await reader.makeSeekable();
    const content = box.type === wanted || box.type === "ftyp" ? await readBox(reader, box) : undefined;
    if (content && box.type === wanted) return { type: wanted, content };
    if (content && isStill(content)) wanted = "meta";
  }
  const file = wanted === "moov" ? "MP4" : "image";
  throw damaged(`the ${file} file has no index (${wanted} box): it is cut short, or was never finished`);
}

export function isFragmented({ movie }: MovieTrack): boolean {
  return findBox(movie, "mvex") !== undefined;
}

function isBelievable({ type, start, end }: BoxPlace): boolean {
  return STANDARD_BOXES.includes(type) || end - start <= MAX_VENDOR_BOX_BYTES;
}

/**
 * Whoever takes a run may move the reader, on a pipe only forward.
 * @param position Where the moov box ends.
 * @param chooseTrack Finds the track again in a later moov box.
 */
export async function* readRuns(
  reader: ByteReader,
  position: number,
  track: MovieTrack,
  table: Samples,
  chooseTrack: (movie: Uint8Array) => MovieTrack,
): AsyncGenerator<Run> {
  if (!isFragmented(track)) return yield table;
  const fragments = new FragmentReader(track, table.durations.reduce((sum, duration) => sum + duration, 0));
  // A run waits until the header of its mdat box has been read, as a pipe cannot come back to that.
  const due: Run[] = [table];
  while (position < Infinity) {
    if (!reader.source.seekable) position = Math.max(position, reader.position);
    if (!await reader.seek(position)) return yield* [...due, CUT_SHORT];
    const box = await peekBox(reader);
    if (!box || !isBelievable(box)) {
      const rest = await reader.peek(8);
      if (rest.length < 8) return yield* [...due, ...rest.some(Boolean) ? [CUT_SHORT] : []];
      await reader.skip(1);
      const goesOn = await skipTo(reader, [FRAGMENT_SIGNATURE], 4);
      if (goesOn || reader.position - position > MAX_TRAILER_BYTES) {
        due.push(`the MP4 file is damaged at byte ${position}, and pictures may be missing`);
      }
      if (!goesOn) break;
      position = reader.position;
      continue;
    }
    position = box.end;
    if (box.type === "mdat") yield* due.splice(0);
    if (box.type !== "moov" && box.type !== "moof") continue;
    const content = await readBox(reader, box);
    if (!content) return yield* [...due, CUT_SHORT];
    yield* due.splice(0);
    if (box.type === "moof") due.push(fragments.read(content, box.start));
    else fragments.track = chooseTrack(content);
  }
  yield* due;
}

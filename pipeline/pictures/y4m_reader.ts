/** Reads YUV4MPEG2, as mjpegtools defined it and as FFmpeg, libvpx and x264 extend it. */

import { DEFAULT_PRESENTATION, planeSize, type Presentation } from "../../codecs/common/format.ts";
import { reduceFraction } from "../../codecs/common/fraction.ts";
import type { Frame, FrameShape } from "../../codecs/common/frame.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { startsWithText } from "../../runtime/bytes.ts";
import { damaged, unsupported } from "../../runtime/errors.ts";
import { allocatePlanes, parsePixelFormat, type SampleFormat } from "./raw_yuv.ts";

export const Y4M_MAGIC = "YUV4MPEG2";
const FRAME_MAGIC = "FRAME";
const MAX_LINE_BYTES = 65536;
const NEWLINE = 10;
const CHROMA_SITINGS: ReadonlyMap<string, number> = new Map([["420mpeg2", 0], ["420jpeg", 1], ["420paldv", 2]]);
const CENTRE_SITING = 1;

/** The tags of a line that starts with `magic`; undefined at the end of the input. */
async function readTags(reader: ByteReader, magic: string, what: string): Promise<string[] | undefined> {
  // The shortest look-ahead comes first, so that a frame on a pipe is not held up by the next one.
  for (let count = magic.length + 1; count <= 2 * MAX_LINE_BYTES; count *= 2) {
    const head = await reader.peek(count);
    if (head.length === 0) return undefined;
    const start = String.fromCharCode(...head.subarray(0, magic.length));
    if (!magic.startsWith(start)) throw damaged(`${what} does not start with ${magic}`);
    const end = head.indexOf(NEWLINE);
    if (end >= 0) {
      const line = new Uint8Array(end + 1);
      await reader.fill(line);
      return new TextDecoder().decode(line.subarray(magic.length)).split(/\s+/).filter(Boolean);
    }
    if (head.length < count) throw damaged(`${what} is cut short`);
  }
  throw damaged(`${what} has a line that does not end`);
}

function parseSide(name: string, value: string | undefined): number {
  if (value === undefined) throw damaged(`the Y4M header gives no ${name}`);
  if (!/^0*[1-9]\d*$/.test(value)) throw damaged(`the Y4M header gives ${JSON.stringify(value)} as the ${name}`);
  return Number(value);
}

/** Undefined for "0:0", which means unknown, and for anything else that is no ratio. */
function parseRatio(value: string = ""): [number, number] | undefined {
  const match = /^(\d{1,10})(?::(\d{1,10}))?$/.exec(value);
  return match ? reduceFraction(Number(match[1]), Number(match[2] ?? 1)) : undefined;
}

function parseColourSpace(tag: string): SampleFormat {
  const format = parsePixelFormat(CHROMA_SITINGS.has(tag) ? "420" : tag);
  if (!format) throw unsupported(`the Y4M colour space ${JSON.stringify(tag)}`);
  return format;
}

function parseHeader(tags: string[]): FrameShape & { presentation: Presentation } {
  const value = (prefix: string): string | undefined =>
    tags.findLast((tag) => tag.startsWith(prefix))?.slice(prefix.length);
  const width = parseSide("width", value("W"));
  const height = parseSide("height", value("H"));
  const colourSpace = (value("C") ?? value("XYSCSS=") ?? "420jpeg").toLowerCase();
  const presentation: Presentation = {
    ...DEFAULT_PRESENTATION,
    frameRate: parseRatio(value("F")),
    sampleAspect: parseRatio(value("A")),
    fullRange: value("XCOLORRANGE=") === "FULL",
    chromaSiting: CHROMA_SITINGS.get(colourSpace) ?? (colourSpace === "420" ? CENTRE_SITING : 0),
  };
  if (value("I") === "t") presentation.firstField = "top";
  if (value("I") === "b") presentation.firstField = "bottom";
  return { width, height, ...parseColourSpace(colourSpace), presentation };
}

/**
 * FFmpeg 5.1 halves the bytes of a row and not its samples, so at an odd width it drops the last byte of each deep
 * chroma row. Such a frame ends early: at the end of the input, or where the next one starts.
 */
function hasShortChromaRows(shape: FrameShape, bytes: Uint8Array, filled: number): boolean {
  const [columns, rows] = planeSize(shape.chroma, 1, shape.width, shape.height);
  if (shape.bitDepth === 8 || shape.chroma === "400" || 2 * columns !== shape.width + 1) return false;
  const end = bytes.length - 2 * rows;
  return filled === end || startsWithText(bytes.subarray(end, filled), FRAME_MAGIC);
}

/** Yields the frames of a Y4M stream. A frame's samples are valid until the next frame is asked for. */
export async function* readY4m(reader: ByteReader): AsyncGenerator<Frame> {
  const header = parseHeader(await readTags(reader, Y4M_MAGIC, "the Y4M header") ?? []);
  const { bytes, planes } = allocatePlanes(header);
  for (let index = 0; await readTags(reader, FRAME_MAGIC, `frame ${index}`); index++) {
    const filled = await reader.fill(bytes);
    if (index === 0 && hasShortChromaRows(header, bytes, filled)) {
      throw damaged("each chroma row lacks a byte, as when FFmpeg writes deep Y4M at an odd width; use raw YUV");
    }
    if (filled < bytes.length) throw damaged(`frame ${index} is cut short`);
    yield { ...header, planes };
  }
}

/** Pictures from any file that holds some: Y4M, raw YUV, a bitstream or records. */

import type { Frame } from "../../codecs/common/frame.ts";
import { hasContainerHeader } from "../../pipeline/containers/open_track.ts";
import { remainingStages } from "../../pipeline/engine/plan.ts";
import { openInput } from "../../pipeline/open.ts";
import { looksSixteenBit, shapeInName } from "../../pipeline/pictures/raw_names.ts";
import { readRawYuv } from "../../pipeline/pictures/raw_yuv.ts";
import { readY4m, Y4M_MAGIC } from "../../pipeline/pictures/y4m_reader.ts";
import { startsWithMagic } from "../../pipeline/wire/layout.ts";
import { startsWithText } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { InputFile } from "../io/files.ts";
import { warn } from "../io/terminal.ts";
import type { ClipOptions } from "./clips.ts";
import { planFor } from "./shared.ts";

const PROBE_BYTES = 16;

/** Raw YUV has no signature: it is known by its name, or by a size given for something unrecognised. */
function isRaw(path: string, head: Uint8Array, options: ClipOptions): boolean {
  if (/\.(yuv|raw)$/i.test(path)) return true;
  if (!options.size || /\.(m2?)?ts$/i.test(path) || startsWithMagic(head) || hasContainerHeader(head)) return false;
  return !["\0\0\x01", "\0\0\0\x01"].some((signature) => startsWithText(head, signature));
}

/** A bitstream is decoded in full. Records are taken as they are, so a pipe can be measured after any stage. */
async function* decodedFrames(file: InputFile, options: ClipOptions): AsyncGenerator<Frame> {
  const { runToFrames } = await import("../../pipeline/run.ts");
  const input = await openInput(file.reader, options);
  try {
    const stages = input.stages.length === 0 ? remainingStages([]) : [];
    if (options.filter && stages.length === 0) throw new PelpipeError("usage", "--filter needs a bitstream");
    // Figures from concealed pictures would pass for measurements.
    yield* runToFrames(input, planFor(stages, { ...options, strict: true }), ({ message }) => {
      if (stages.length > 0) warn(`${file.name}: ${message}`);
    });
  } finally {
    input.close();
  }
}

/** The options come before what the file's name says. */
async function* rawFrames(file: InputFile, { size, pixelFormat }: ClipOptions): AsyncGenerator<Frame> {
  const { width, height, chroma = "420", bitDepth } = { ...shapeInName(file.path), ...size, ...pixelFormat };
  if (!width || !height) {
    throw new PelpipeError("usage", "raw YUV needs --size WxH, and --pixel-format unless it is yuv420p");
  }
  for await (const frame of readRawYuv(file.reader, { width, height, chroma, bitDepth: bitDepth ?? 8 })) {
    if (bitDepth === undefined && looksSixteenBit(frame.planes[0])) {
      const advice = `give --pixel-format yuv${chroma}p10le or the like, or yuv${chroma}p if they are 8-bit`;
      throw new PelpipeError("usage", `the samples look as if each takes 16 bits; ${advice}`);
    }
    yield frame;
  }
}

async function chooseReader(file: InputFile, options: ClipOptions): Promise<AsyncGenerator<Frame>> {
  const head = await file.reader.peek(PROBE_BYTES);
  const isY4m = startsWithText(head, Y4M_MAGIC);
  if (!isY4m && !isRaw(file.path, head, options)) return decodedFrames(file, options);
  if (options.filter) throw new PelpipeError("usage", "--filter needs a bitstream");
  return isY4m ? readY4m(file.reader) : rawFrames(file, options);
}

export class Clip extends InputFile {
  constructor(path: string, private readonly options: ClipOptions) {
    super(path);
  }

  /** A frame's samples are valid until the next frame is asked for. Errors name the file. */
  async *frames(): AsyncGenerator<Frame> {
    try {
      let count = 0;
      for await (const frame of this.guardEach(await this.guard(chooseReader(this, this.options)))) {
        yield frame;
        if (++count === this.options.frames) break;
      }
    } finally {
      await this.reader.source.close();
    }
  }
}

/** The work of `encode`. */

import { resolve } from "node:path";
import { encodeFrames } from "../../../codecs/vp9/encoder/encode.ts";
import { IvfFile } from "../../../codecs/vp9/encoder/ivf_file.ts";
import type { EncoderSettings } from "../../../codecs/vp9/encoder/settings.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { abandonOutput, openSink, refuseOverwrite } from "../../io/files.ts";
import { openFrameWriter } from "../../io/frame_writers.ts";
import { Progress } from "../../io/progress.ts";
import { warn } from "../../io/terminal.ts";
import type { ClipOptions } from "../../options/clips.ts";
import { Clip } from "../../options/open_clip.ts";

export interface EncodeFlags extends Omit<ClipOptions, "filter">, EncoderSettings {
  output?: string;
  recon?: string;
}

function checkOutputs(output: string, recon: string | undefined): void {
  if (/\.(webm|mkv|mp4|mov|y4m|yuv)$/i.test(output)) {
    throw new PelpipeError("usage", `${output}: encode writes only IVF, so name the output .ivf`);
  }
  if (recon === undefined) return;
  if (resolve(recon) === resolve(output)) throw new PelpipeError("usage", "the stream and --recon need a file each");
  if (output !== "-") refuseOverwrite(recon, [output]);
}

export async function runEncode(path: string, flags: EncodeFlags): Promise<void> {
  const { output = "-", recon } = flags;
  checkOutputs(output, recon);
  const sink = openSink(output, [path]);
  const pictures = recon ? await openFrameWriter(/\.yuv$/i.test(recon) ? "yuv" : "y4m", recon, path) : undefined;
  const clip = new Clip(path, { ...flags, filter: undefined });
  const ivf = new IvfFile(flags.filter);
  const progress = new Progress("frames");
  try {
    for await (const packet of encodeFrames(clip.frames(), flags, clip.name)) {
      // An output that cannot be created should fail now, and not after the last frame.
      if (ivf.frames === 0) sink.write([]);
      ivf.add(packet);
      pictures?.write(packet.reconstruction);
      progress.update(ivf.frames, clip.fractionRead);
    }
    if (ivf.frames === 0) throw new PelpipeError("damaged", `${clip.name}: the clip has no frames`);
    sink.write([ivf.finish()]);
    sink.close();
    pictures?.close();
  } catch (error) {
    throw abandonOutput(sink, pictures ? abandonOutput(pictures, error) : error);
  } finally {
    progress.close();
  }
  const frames = `${ivf.frames} frame${ivf.frames === 1 ? "" : "s"}`;
  warn(`${frames}, ${ivf.payloadBytes} bytes, ${ivf.kilobitsPerSecond.toFixed(1)} kbit/s`);
}

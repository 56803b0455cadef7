/** The work of `inspect`: opens the input, and ends the run as the other commands do. */

import { PelpipeError } from "../../codecs/errors.ts";
import { openInput } from "../../pipeline/input/open.ts";
import type { Input, NoticeRecord } from "../../pipeline/records.ts";
import type { InspectOptions } from "../commands/inspect.ts";
import { DamageLog } from "../damage_log.ts";
import { InputFile } from "../files.ts";
import { Progress } from "../progress.ts";
import { isTerminal, warn } from "../terminal.ts";

/** What each view of `inspect` works on. */
export interface Inspection {
  file: InputFile;
  input: Input;
  options: InspectOptions;
  /** The frames to look at: from `first` up to, but not including, `end`. */
  first: number;
  end: number;
  damage: DamageLog;
  onNotice(notice: NoticeRecord): void;
  /** Reports how many frames have been read. */
  advance(frames: number): void;
}

export async function runInspect(path: string, options: InspectOptions): Promise<void> {
  if (!options.overlay && (options.scale || options.filter)) {
    throw new PelpipeError("usage", "--scale and --filter apply to --overlay only");
  }
  if (options.frame && !(options.overlay || options.perBlock || options.perFrame)) {
    throw new PelpipeError("usage", "--frame needs --per-frame, --per-block or --overlay");
  }
  const view = options.overlay ? (await import("./images.ts")).writeOverlays : (await import("./tables.ts")).writeTable;
  const file = new InputFile(path);
  const input = await file.guard(openInput(file.reader, options.track));
  const damage = new DamageLog(options.overlay ? "frame" : "picture");
  const progress = new Progress("frames", options.output !== undefined || !isTerminal("stdout"));
  try {
    await view({
      ...{ file, input, options, damage },
      first: options.frame?.[0] ?? 0,
      end: options.frame ? options.frame[1] + 1 : options.frames ?? Infinity,
      onNotice: ({ damage: isLoss, message }) => isLoss ? damage.addCause(message) : warn(`${file.name}: ${message}`),
      advance: (frames) => progress.update(frames, file.fractionRead),
    });
  } finally {
    progress.close();
    input.close();
  }
  const concealed = damage.toError();
  if (concealed) throw file.blame(concealed);
}

/** Refuses a `--frame` past the end of the stream. */
export function checkFrameExists({ file, first }: Inspection, frames: number): void {
  if (first === 0 || first < frames) return;
  throw file.blame(new PelpipeError("usage", `there is no frame ${first}: it has ${frames}, numbered from 0`));
}

/** The work of `inspect`: opens the input, and ends the run as the other commands do. */

import { openInput } from "../../../pipeline/open.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { DamageLog } from "../../io/damage_log.ts";
import { InputFile } from "../../io/files.ts";
import { Progress } from "../../io/progress.ts";
import { isTerminal, warn } from "../../io/terminal.ts";
import type { InspectOptions } from "./inspection.ts";

export async function runInspect(path: string, options: InspectOptions): Promise<void> {
  if (!options.overlay && (options.scale || options.filter)) {
    throw new PelpipeError("usage", "--scale and --filter apply to --overlay only");
  }
  if (options.frame && !(options.overlay || options.perBlock || options.perFrame)) {
    throw new PelpipeError("usage", "--frame needs --per-frame, --per-block or --overlay");
  }
  const view = options.overlay ? (await import("./images.ts")).writeOverlays : (await import("./tables.ts")).writeTable;
  const file = new InputFile(path);
  const input = await file.guard(openInput(file.reader, options));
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

/** What the views of `inspect` share. */

import type { OverlayName } from "../../../analysis/inspect/overlay_names.ts";
import type { Input, NoticeRecord } from "../../../pipeline/engine/records.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import type { DamageLog } from "../../io/damage_log.ts";
import type { InputFile } from "../../io/files.ts";
import type { SharedOptions } from "../../options/shared.ts";

export interface InspectOptions extends SharedOptions {
  web?: boolean;
  json?: boolean;
  csv?: boolean;
  perFrame?: boolean;
  perBlock?: boolean;
  overlay?: OverlayName[];
  /** The first and the last frame to look at. */
  frame?: [number, number];
  scale?: number;
}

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

/** Refuses a `--frame` past the end of the stream. */
export function checkFrameExists({ file, first }: Inspection, frames: number): void {
  if (first === 0 || first < frames) return;
  throw file.blame(new PelpipeError("usage", `there is no frame ${first}: it has ${frames}, numbered from 0`));
}

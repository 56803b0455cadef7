/** The work of `frames`. */

import { openFrameReader } from "../../../pipeline/seek/open_reader.ts";
import type { Selection } from "../../../pipeline/seek/playhead.ts";
import { damaged, PelpipeError } from "../../../runtime/errors.ts";
import { DamageLog } from "../../io/damage_log.ts";
import { abandonOutput, InputFile } from "../../io/files.ts";
import { Progress } from "../../io/progress.ts";
import { print, warn } from "../../io/terminal.ts";
import { planFor } from "../../options/shared.ts";
import type { FramesOptions } from "./options.ts";
import { openOutput, type Written } from "./output.ts";

const SHEET_FRAMES = 16;

function selectionOf({ at, index, every, count, keyframes, sheet }: FramesOptions): Selection {
  const isChosen = at ?? index ?? every ?? count ?? keyframes;
  return isChosen || !sheet ? { at, index, every, count, keyframes } : { count: SHEET_FRAMES };
}

export async function runFrames(path: string, options: FramesOptions): Promise<void> {
  if (options.json && (options.output ?? "-") === "-") {
    throw new PelpipeError("usage", "--json takes standard output: name the pictures with -o");
  }
  const selection = selectionOf(options);
  const asked = (selection.at ?? selection.index)?.length ?? selection.count;
  const expected = asked && Math.min(asked, options.frames ?? Infinity);
  const output = await openOutput(path, options, expected);
  const file = new InputFile(path);
  const [damage, progress] = [new DamageLog(), new Progress("pictures")];
  const written: Written[] = [];
  let count = 0, close = (): void => {};
  try {
    // Spreading frames takes the length, which a pipe tells only at its end.
    if (selection.count) await file.guard(file.reader.peek(1).then(() => file.reader.makeSeekable()));
    const { frames } = await file.guard(openFrameReader(file.reader, options.track, {
      plan: planFor([], { ...options, format: undefined, frames: undefined }),
      onNotice: ({ damage: isLoss, message }) => isLoss ? damage.addCause(message) : warn(`${file.name}: ${message}`),
    }));
    close = () => frames.close();
    for await (const frame of file.guardEach(frames.read(selection))) {
      if (frame.damage !== undefined) damage.addConcealed(count, frame.damage);
      const picture = output.write(frame);
      if (options.json) written.push(picture);
      progress.update(++count, expected ? count / expected : selection.every ? undefined : file.fractionRead);
      if (count === options.frames) break;
    }
    if (count === 0) throw file.blame(damaged("it has no key frame"));
    output.close();
  } catch (error) {
    const lost = damage.toError();
    if (lost) warn(`${file.name}: ${lost.message}`);
    throw abandonOutput(output, error);
  } finally {
    progress.close();
    close();
    file.reader.dropCopy();
  }
  if (options.json) print(`${JSON.stringify(written, null, 2)}\n`);
  const concealed = damage.toError();
  if (concealed) throw file.blame(concealed);
}

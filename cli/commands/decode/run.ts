/** The work of `decode` and of each stage command. */

import { padChroma } from "../../../codecs/common/frame.ts";
import { CODECS, type Stage, stageWith } from "../../../codecs/mod.ts";
import { ownStages, pictureStages, type Plan, remainingStages, stagesUntil } from "../../../pipeline/engine/plan.ts";
import type { Input, NoticeRecord } from "../../../pipeline/engine/records.ts";
import { openInput } from "../../../pipeline/open.ts";
import { runToFrames, runToRecords } from "../../../pipeline/run.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { isClosedPipe } from "../../../runtime/system_error.ts";
import { DamageLog } from "../../io/damage_log.ts";
import { abandonOutput, InputFile, openSink } from "../../io/files.ts";
import { type FrameWriter, md5Writer, openFrameWriter } from "../../io/frame_writers.ts";
import { Progress } from "../../io/progress.ts";
import { isTerminal, warn } from "../../io/terminal.ts";
import { type Format, planFor, type SharedOptions } from "../../options/shared.ts";
import { outputFormat } from "./output_format.ts";

/** What an output draws on. */
interface Job {
  file: InputFile;
  input: Input;
  plan: Plan;
  damage: DamageLog;
  onNotice(notice: NoticeRecord): void;
  /** Counts output frames. */
  advance(frames: number): void;
}

interface Output extends Pick<FrameWriter, "close" | "abandon"> {
  showsPictures?: boolean;
  drain(job: Job): Promise<void>;
  /** Passes a failure on to whoever reads the output. */
  fail?(error: PelpipeError): void;
}

async function frameOutput(format: Exclude<Format, "records">, path: string, options: SharedOptions): Promise<Output> {
  const writers = format === "null" ? [] : [await openFrameWriter(format, options.output ?? "-", path)];
  if (options.md5 || options.framemd5) writers.push(md5Writer(options.framemd5 === true));
  return {
    showsPictures: writers.length > 0,
    async drain({ file, input, plan, damage, onNotice, advance }: Job): Promise<void> {
      let number = 0;
      for await (const frame of file.guardEach(runToFrames(input, plan, onNotice))) {
        if (frame.damage !== undefined) damage.addConcealed(number, frame.damage);
        for (const writer of writers) writer.write(options.padChroma ? padChroma(frame) : frame);
        number++;
        advance(1);
      }
    },
    close: () => writers.forEach((writer) => writer.close()),
    abandon: () => writers[0]?.abandon(),
  };
}

async function recordOutput(
  format: "records" | "null",
  path: string,
  { output = "-" }: SharedOptions,
): Promise<Output> {
  const sink = format === "records" ? openSink(output, [path]) : undefined;
  const encoder = new (await import("../../../pipeline/wire/encoder.ts")).RecordEncoder();
  // A file is not touched before there is a picture for it.
  let held: Uint8Array[] | undefined = output === "-" ? undefined : [];
  return {
    async drain({ file, input, plan, damage, onNotice, advance }: Job): Promise<void> {
      for await (const record of file.guardEach(runToRecords(input, plan))) {
        if (record.type === "notice") onNotice(record);
        else if (record.type === "display") advance(record.show.length);
        else if (record.type === "picture") {
          if (record.header.damage !== undefined) damage.addConcealed(record.header.id, record.header.damage);
          if (held) sink?.write(held);
          held = undefined;
        }
        if (held) held.push(...encoder.encode(record));
        else sink?.write(encoder.encode(record));
      }
    },
    fail(error: PelpipeError): void {
      try {
        if (!held) sink?.write(encoder.end(error));
      } catch {
        // The first failure is the one to report, and a reader notices the missing end record.
      }
    },
    close(): void {
      sink?.write([...held ?? [], ...encoder.end()]);
      sink?.close();
    },
    abandon: () => sink?.abandon(),
  };
}

function hasPictures(command: Stage | "decode"): boolean {
  return command === "decode" || pictureStages().includes(command);
}

function checkRequest(command: Stage | "decode", format: Format, options: SharedOptions): void {
  if (!hasPictures(command) && format !== "records" && format !== "null") {
    throw new PelpipeError(
      "usage",
      `${command} cannot write ${format}: there are no pictures before ${pictureStages()[0]}`,
    );
  }
  if (format === "records" && (options.md5 || options.framemd5)) {
    throw new PelpipeError("usage", "a digest is of pictures, and cannot be combined with writing records");
  }
  if (format === "records" && options.asShown) {
    throw new PelpipeError("usage", "--as-shown is for pictures, and cannot be combined with writing records");
  }
  if (command === stageWith("entropy") && Object.values(options.backend ?? {}).includes("gpu")) {
    throw new PelpipeError("usage", `${command} runs on the CPU only`);
  }
}

/** Pictures from the middle of a pipe look finished, and a pipe written for one codec is short for another. */
function warnOfLaterStages(codec: string, last: Stage): void {
  const entry = CODECS.find(({ name }) => name === codec)!;
  const later = ownStages(entry, remainingStages([last])).map(({ name }) => name);
  if (later.length > 0) warn(`the pictures have not been through ${entry.title}'s ${later.join(" | ")}`);
}

async function drainInto(
  output: Output,
  command: Stage | "decode",
  file: InputFile,
  damage: DamageLog,
  options: SharedOptions,
): Promise<void> {
  const input = await file.guard(openInput(file.reader, options));
  // Of the processes in a pipe, the one that reads a file shows the bar.
  const leadsPipe = command === "decode" || file.fractionRead !== undefined;
  const progress = new Progress("frames", leadsPipe && !(options.framemd5 && isTerminal("stdout")));
  let frames = 0;
  try {
    await output.drain({
      file,
      input,
      damage,
      plan: planFor(command === "decode" ? stagesUntil(input, options.until) : [command], options),
      onNotice(notice: NoticeRecord): void {
        if (notice.damage) damage.addCause(notice.message);
        else if (input.stages.length === 0) warn(`${file.name}: ${notice.message}`);
      },
      advance(count: number): void {
        frames += count;
        progress.update(
          frames,
          options.frames ? Math.max(file.fractionRead ?? 0, frames / options.frames) : file.fractionRead,
        );
      },
    });
    if (command !== "decode" && output.showsPictures) warnOfLaterStages(input.codec, command);
  } finally {
    progress.close();
    input.close();
  }
}

/** An earlier stage's failure is passed on as it came, so that the message does not grow along the pipe. */
function rootFailure(error: PelpipeError): PelpipeError {
  return new PelpipeError(error.kind, error.message.replace(/^.*an earlier stage failed: /s, ""));
}

export async function runStages(command: Stage | "decode", path: string, options: SharedOptions): Promise<void> {
  const format = outputFormat(options, command === "decode" ? "y4m" : "records");
  checkRequest(command, format, options);
  const writesRecords = format === "records" || !hasPictures(command);
  const output = writesRecords
    ? await recordOutput(format as "records" | "null", path, options)
    : await frameOutput(format, path, options);
  const damage = new DamageLog(writesRecords ? "picture" : "frame");
  let file: InputFile | undefined;
  try {
    await drainInto(output, command, file = new InputFile(path), damage, options);
    output.close();
  } catch (error) {
    const concealed = damage.toError();
    if (concealed && !isClosedPipe(error)) warn(`${file!.name}: ${concealed.message}`);
    // A failed check is known only after the last frame, so the output is complete.
    if (error instanceof PelpipeError && error.kind === "check" && !writesRecords) {
      output.close();
      throw error;
    }
    if (error instanceof PelpipeError) output.fail?.(rootFailure(error));
    throw abandonOutput(output, error);
  }
  const concealed = damage.toError();
  if (concealed) throw file.blame(concealed);
}

/** Turns the passes that a codec declares for a picture into tasks on the board. */

import { inOrder, type Pass, type PassContext, type PassPlanner } from "../../codecs/common/passes.ts";
import { bandCount } from "../../codecs/common/picture_words.ts";
import type { StageSpec } from "../../codecs/common/stages.ts";
import type { FrameBuffer } from "./frame_buffer.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import type { Branch, Route } from "./route.ts";
import type { TaskSpec } from "./task_poster.ts";

/** The end of a chain of passes. */
interface Tip {
  /** Where the samples are, once there are any. */
  buffer?: FrameBuffer;
  task?: number;
  margin?: number;
}

/** Stages of one picture that the CPU runs in one go. */
export class PictureTasks {
  /** Of all tasks. */
  readonly numbers: number[] = [];
  readonly #specs: TaskSpec[] = [];
  readonly #context: Omit<PassContext, "filter" | "format">;

  /**
   * Posts `stages`, which are all or a part of the route.
   * @param sectionsLeave Something other than these stages will read the sections.
   * @param finalPasses Follow the stages.
   */
  constructor(
    private readonly machine: Machine,
    private readonly picture: LoadedPicture,
    { filter, reference }: Route,
    stages: readonly StageSpec[],
    sectionsLeave: boolean,
    finalPasses?: PassPlanner,
  ) {
    const { header, frame } = picture;
    this.#context = {
      header,
      bands: bandCount(header),
      section: (name) => picture.section(name),
      stages: stages.map(({ name }) => name),
      threads: machine.threads,
      spareThreads: Math.max(0, machine.threads - 1 - machine.tasks.groupsUnderWay),
      sectionsLeave,
    };
    let tip: Tip = { buffer: frame.output };
    let waits: TaskSpec["waits"] = [];
    for (const [index, stage] of stages.entries()) {
      if (stage.role === "prediction") tip.buffer = frame.output ??= frame.newBuffer();
      for (const pass of this.#passesOf({ stages: [stage], filter }, tip)) {
        tip = this.#add(pass, tip, stage.role === "entropy" ? picture.parseWaits : waits);
      }
      if (stage.role === "entropy") frame.parseTasks.push(tip.task!);
      if (stage === reference?.forkAfter && frame.header.isReference) {
        waits = this.#fork(tip, reference.loop, this.#passesOf({ stages: stages.slice(index + 1), filter }, tip)[0]);
      }
    }
    for (const pass of finalPasses?.({ ...this.#context, filter, format: header.format }) ?? []) {
      tip = this.#add(pass, tip, []);
    }
    frame.output = tip.buffer;
    machine.post(this.#specs);
  }

  #passesOf({ stages, filter }: Branch, from: Tip): Pass[] {
    let format = from.buffer?.format ?? this.picture.header.format;
    return stages.flatMap(({ name }) => {
      const passes = this.machine.codec.passes[name]({ ...this.#context, filter, format });
      format = passes.findLast(({ newFrame }) => newFrame)?.newFrame ?? format;
      return passes;
    });
  }

  /**
   * Makes the reference frame: the picture as it is, or a copy if either branch is going to change it.
   * @returns What the output's further passes must wait for, as they may reuse the loop's line buffers.
   */
  #fork(from: Tip, loop: Branch, nextForOutput: Pass | undefined): TaskSpec["waits"] {
    const { frame } = this.picture;
    const passes = this.#passesOf(loop, from);
    const changesInPlace = (pass: Pass | undefined): boolean => pass !== undefined && !pass.newFrame;
    let tip = from;
    if (changesInPlace(passes[0]) || (passes.length === 0 && changesInPlace(nextForOutput))) {
      const copy = { kernel: "copyBand", jobs: inOrder(this.#context) };
      const buffer = frame.reference ?? frame.newBuffer(from.buffer!.format);
      tip = this.#add({ ...copy, lookahead: from.margin ? 1 : 0 }, { ...from, buffer }, [], from.buffer);
    }
    for (const pass of passes) tip = this.#add(pass, tip, []);
    frame.reference = tip.buffer;
    if (tip.task === undefined) return [];
    frame.referenceTasks.push(tip.task);
    return tip === from ? [] : [{ task: tip.task, lookahead: Infinity }];
  }

  #add(pass: Pass, after: Tip, waits: TaskSpec["waits"], source?: FrameBuffer): Tip {
    const { picture, machine } = this;
    const { header } = picture;
    let { buffer } = after;
    if (pass.newFrame) [source, buffer] = [picture.useUp(buffer!), picture.frame.newBuffer(pass.newFrame)];
    for (const name in pass.reserves) picture.reserveSection(name, pass.reserves[name]);
    const rowsPerLine = header.field ? 2 : 1;
    this.#specs.push({
      kernel: pass.kernel,
      jobs: pass.jobs,
      picture: picture.descriptor,
      frame: buffer?.descriptor ?? 0,
      sourceFrame: source?.descriptor ?? 0,
      bands: this.#context.bands,
      rowsPerBand: header.bandHeight * rowsPerLine,
      marginRows: (pass.margin ?? 0) * rowsPerLine,
      waits: after.task === undefined ? waits : [{ task: after.task, lookahead: pass.lookahead ?? 0 }, ...waits],
      writers: pass.readsReferences ? picture.bindReferences() : [],
    });
    const task = machine.tasks.next + this.numbers.length;
    this.numbers.push(task);
    return { buffer, task, margin: pass.margin };
  }
}

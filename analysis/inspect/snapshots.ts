/** Decodes with the pipe cut open after some stages, to show each frame beside what it looked like there. */

import type { Frame } from "../../codecs/common/frame.ts";
import { placeOf, type Stage } from "../../codecs/mod.ts";
import { type Plan, remainingStages } from "../../pipeline/engine/plan.ts";
import {
  copyRecord,
  type Input,
  type NoticeRecord,
  type PictureRecord,
  type PipeRecord,
  recordInput,
} from "../../pipeline/engine/records.ts";
import { runToFrames, runToRecords } from "../../pipeline/run.ts";

/** A picture after each stage at which the pipe was cut. Of a frame that is coded as fields, the first. */
export type Snapshots = Partial<Record<Stage, PictureRecord>>;

class SnapshotStore {
  /** Those of the frames that are due, in display order. */
  readonly due: Snapshots[] = [];
  readonly #byId = new Map<number, Snapshots>();

  /** Passes records on, and keeps a copy of each picture. The last tap also follows the display records. */
  async *tap(records: AsyncGenerator<PipeRecord>, stage: Stage, isLast: boolean): AsyncGenerator<PipeRecord> {
    for await (const record of records) {
      if (record.type === "picture") {
        const snapshots = this.#byId.get(record.header.id) ?? {};
        snapshots[stage] ??= copyRecord(record);
        this.#byId.set(record.header.id, snapshots);
      } else if (record.type === "display" && isLast) {
        this.due.push(...record.show.map((id) => this.#byId.get(id)!));
        for (const [id, snapshots] of this.#byId) {
          if (snapshots[stage] && !record.keep.includes(id)) this.#byId.delete(id);
        }
      }
      yield record;
    }
  }
}

/**
 * Yields each frame, valid until the next, with its snapshots.
 * @param cuts For a stage that the input is already past, there is a snapshot of the input instead.
 */
export async function* framesWithSnapshots(
  source: Input,
  cuts: readonly Stage[],
  plan: Omit<Plan, "stages">,
  onNotice: (notice: NoticeRecord) => void,
): AsyncGenerator<[Frame, Snapshots]> {
  const arrival = source.stages.length === 0 ? 0 : placeOf(source.stages[source.stages.length - 1]);
  const reachable = remainingStages([]).filter((_, i) => cuts.some((cut) => Math.max(arrival, placeOf(cut)) === i));
  const store = new SnapshotStore();
  const runs: AsyncGenerator<PipeRecord>[] = [];
  try {
    let input = source;
    for (const cut of reachable) {
      const stages = remainingStages(input.stages, cut);
      const run = store.tap(runToRecords(input, { ...plan, frames: undefined, stages }), cut, cut === reachable.at(-1));
      runs.push(run);
      input = await recordInput(run);
    }
    for await (const frame of runToFrames(input, { ...plan, stages: remainingStages(input.stages) }, onNotice)) {
      yield [frame, store.due.shift()!];
    }
  } finally {
    for (const run of runs.reverse()) await run.return(undefined);
  }
}

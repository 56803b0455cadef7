/** Runs stages on picture records that a test has made. */

import { copyRecord } from "../../pipeline/records.ts";
import { runToRecords } from "../../pipeline/run.ts";

/** The pictures have been through the stages in `done`. Returns the last one's sections. */
export async function runStages(done, stages, pictures, { backend = "cpu", mcKernel } = {}) {
  const input = {
    codec: "h264",
    stages: done,
    async *records() {
      for (const picture of pictures) {
        yield* [picture, { type: "display", show: [], keep: [0, 1].slice(0, picture.header.id + 1) }];
      }
    },
  };
  const backends = Object.fromEntries(stages.map((stage) => [stage, backend]));
  let last;
  for await (const record of runToRecords(input, { stages, backends, mcKernel, threads: 1 })) {
    if (record.type === "picture") last = copyRecord(record);
  }
  return last.sections;
}

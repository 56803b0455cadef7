/** The picture records of AV1 fixtures after each stage. */

import { cdef, deblock, dit, grain, parse, predict, restore } from "../../mod.ts";
import { copyRecord } from "../../pipeline/engine/records.ts";
import { fixturePath } from "../helpers/files.ts";
import { readBytes, streamOf } from "../helpers/streams.ts";

const STAGES = { parse, dit, predict, deblock, cdef, restore, grain };

export const fixtureBytes = (name) => readBytes(fixturePath(`av1/${name}`));

/** For each stage that is run, its pictures in decoding order. */
export async function picturesOf(name, stages = Object.keys(STAGES)) {
  const pictures = {};
  let stream = streamOf([fixtureBytes(name)]);
  for (const stage of stages) {
    const kept = pictures[stage] = [];
    const keeper = new TransformStream({
      transform(record, controller) {
        if (record.type === "picture") kept.push(copyRecord(record));
        controller.enqueue(record);
      },
    });
    stream = stream.pipeThrough(STAGES[stage]({ threads: 1, backend: "cpu" })).pipeThrough(keeper);
  }
  await stream.pipeTo(new WritableStream());
  return pictures;
}

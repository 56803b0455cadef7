/** Runs stages on picture records that a test has made, and checks the result. */

import assert from "node:assert/strict";
import { bytesPerSample } from "../../codecs/common/format.ts";
import { copyRecord, PLANE_SECTIONS } from "../../pipeline/engine/records.ts";
import { runToRecords } from "../../pipeline/run.ts";
import { bytesOf } from "../../runtime/bytes.ts";

/** The pictures, with ids from 0, have been through the stages in `done`. Returns the last one's record. */
export async function runStages(codec, done, stages, pictures, { backend = "cpu", ...plan } = {}) {
  const input = {
    codec,
    stages: done,
    async *records() {
      for (const picture of pictures) {
        yield* [picture, { type: "display", show: [], keep: [...Array(picture.header.id + 1).keys()] }];
      }
    },
  };
  const backends = Object.fromEntries(stages.map((stage) => [stage, backend]));
  let last;
  for await (const record of runToRecords(input, { ...plan, stages, backends, threads: 1 })) {
    if (record.type === "picture") last = copyRecord(record);
  }
  return last;
}

export function planeSections(planes, format) {
  const Samples = bytesPerSample(format) === 1 ? Uint8Array : Uint16Array;
  return Object.fromEntries(planes.map(({ samples }, i) => [PLANE_SECTIONS[i], bytesOf(Samples.from(samples))]));
}

export function assertSections({ sections }, expected, label) {
  for (const [name, bytes] of Object.entries(expected)) {
    assert.equal(sections[name].length, bytes.length, `${label}: length of ${name}`);
    assert.equal(bytes.findIndex((byte, i) => byte !== sections[name][i]), -1, `${label}: first wrong byte of ${name}`);
  }
}

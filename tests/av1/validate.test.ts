/** The rules under "Validity" in docs/records-av1.md: each is broken alone, and the record must be refused. */

import assert from "node:assert/strict";
import { test } from "node:test";
import * as l from "../../codecs/av1/layout/control.ts";
import { copyRecord } from "../../pipeline/engine/records.ts";
import { runStages } from "../helpers/picture_stages.ts";
import { picturesOf } from "./pictures.ts";

const KEY_FRAME = (await picturesOf("grain.ivf", ["parse"])).parse[0];

/** The section, a byte of it, and its new value. */
const FAULTS = {
  "a sharpness above 7": ["frame", 4 * l.FRAME_SHARPNESS, 8],
  "a damping above 6": ["frame", 4 * l.FRAME_CDEF_DAMPING, 7],
  "an index past the last block": ["superblocks", 4 * l.SUPERBLOCK_END_BLOCK + 2, 1],
  "a block outside its superblock": ["blocks", l.BLOCK_X + 1, 1],
  "a block size that AV1 lacks": ["blocks", l.BLOCK_WIDTH, 6],
  "a reference that the header lacks": ["blocks", l.BLOCK_REFERENCE, 1],
  "a transform off its grid": ["transforms", 4 * l.TRANSFORM_PLACE, 2],
  "an unknown intra mode": ["transforms", 4 * l.TRANSFORM_PREDICTION, l.NOT_INTRA + 1],
  "a neighbour outside the picture": ["transforms", 4 * l.TRANSFORM_PREDICTION + 2, l.INTRA_HAS_ABOVE],
  "a gap in the coefficients": ["transforms", 4 * l.TRANSFORM_FIRST_COEFFICIENT, 1],
  "a gap in the residual": ["transforms", 4 * l.TRANSFORM_FIRST_RESIDUAL, 16],
  "a strength above 15": ["frame", 4 * l.FRAME_CDEF_STRENGTHS, 16],
  "a scaling shift above 11": ["grain", 4 * l.GRAIN_SCALING_SHIFT, 12],
};

const run = (record) =>
  runStages("av1", ["parse"], ["dit", "predict", "deblock", "cdef", "restore", "grain"], [record]);

test("the record that the other tests alter is valid", async () => {
  assert.notEqual((await run(copyRecord(KEY_FRAME))).sections.y.length, 0);
});

for (const [name, [section, at, value]] of Object.entries(FAULTS)) {
  test(`${name} is refused`, async () => {
    const record = copyRecord(KEY_FRAME);
    record.sections[section][at] = value;
    await assert.rejects(run(record), { kind: "damaged" });
  });
}

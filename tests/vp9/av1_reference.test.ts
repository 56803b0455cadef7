/**
 * The av1 filter against lines that libaom filtered. PELPIPE_AV1_EDGES names a table of them, with the columns length,
 * bit_depth, limit, blimit, thresh, before and after. Without it these tests are skipped.
 */

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { ROOT } from "../helpers/files.ts";
import { testBothBackends } from "./backends.ts";
import { formatOf, pictureOf, stillBlock } from "./picture.ts";
import { deblocked } from "./picture_records.ts";
import { filterLine, thresholdsOf } from "./scalar/edge_filter.ts";
import { planesOf } from "./scalar/planes.ts";

const TABLE = process.env.PELPIPE_AV1_EDGES ?? join(ROOT, "../shared/reference/av1-edge-filters.tsv");
const TRANSFORM_SIZES = { 4: 4, 6: 8, 8: 8, 14: 16 };

function readLines() {
  return readFileSync(TABLE, "utf8").trim().split("\n").slice(1).map((text, index) => {
    const fields = text.split("\t"), [length, depth, limit, blimit, thresh] = fields.map(Number);
    const [before, after] = fields.slice(5).map((samples) => samples.split(" ").map(Number));
    const level = (blimit - limit) / 2 - 2;
    const sharpness = [0, 1, 2, 3, 4, 5, 6, 7].find((value) => thresholdsOf(level, value).limit === limit);
    return { label: `line ${index + 2}`, length, depth, limit, blimit, thresh, level, sharpness, before, after };
  });
}

/** Lays lines end to end along `axis`, each across the edge between two blocks of its own, and filters them. */
async function checkLines(lines, axis, backend) {
  const placed = (along, across) => axis === 0 ? [along, across] : [across, along];
  const [{ depth, sharpness }] = lines, format = formatOf(...placed(32 * lines.length, 8), "444", depth);
  const blocks = lines.flatMap(({ level, length }, i) =>
    [0, 16].map((offset) =>
      stillBlock(...placed(32 * i + offset, 0), 16, { level, transformSize: TRANSFORM_SIZES[length] })
    )
  );
  const planes = planesOf(format, (...place) => lines[place[axis] >> 5].before[(place[axis] & 31) - 8] ?? 0);
  const filtered = await deblocked(pictureOf(format, blocks, { sharpness }), planes, "av1", backend);
  lines.forEach(({ length, after, label }, i) => {
    const plane = filtered[length === 6 ? 1 : 0];
    assert.deepEqual(after.map((_, at) => plane.at(...placed(32 * i + 8 + at, i & 7))), after, label);
  });
}

if (existsSync(TABLE) || process.env.PELPIPE_AV1_EDGES) {
  test("the scalar av1 filter gives libaom's samples", () => {
    for (const line of readLines()) {
      assert.deepEqual(
        filterLine(line.before, { ...line, maskTaps: Math.min(4, line.length / 2) })[0],
        line.after,
        line.label,
      );
    }
  });

  testBothBackends("deblock --filter av1 gives libaom's samples", async (backend) => {
    for (const group of Map.groupBy(readLines(), ({ depth, sharpness }) => `${depth} ${sharpness}`).values()) {
      for (let at = 0; at < group.length; at += 256) {
        for (const axis of [0, 1]) await checkLines(group.slice(at, at + 256), axis, backend);
      }
    }
  });
} else test("the av1 filter gives libaom's samples (skipped: no table)", { skip: true }, () => {});

/** A pass's `margin` tells later pictures which rows they may read. Too small a one is a race that seldom shows. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import * as d from "../../codecs/common/kernels/descriptors.ts";
import { CpuExecutor } from "../../pipeline/engine/cpu_executor.ts";
import { md5InProcess } from "../../scripts/decode_modes.ts";
import { fixtureFolders, fixtures } from "../helpers/files.ts";

/** A copy of each plane's first `rows` rows, counted in luma. */
function topRows({ heap }, { picture, frame }, rows) {
  const format = heap.words(picture, d.PICTURE_FORMAT_WORDS);
  return Array.from({ length: format[d.PICTURE_PLANES] }, (_, plane) => {
    const [address, stride, , height] = heap.words(frame + 4 * plane * d.PLANE_WORDS, d.PLANE_WORDS);
    const count = Math.min(height, Math.max(0, rows) >> (plane > 0 ? format[d.PICTURE_CHROMA_SHIFT_Y] : 0));
    return heap.bytes(address, stride * count).slice();
  });
}

function runChecked(machine, task) {
  const claims = [];
  for (let band = 0; band < task.bands; band++) {
    for (const { firstBand, bands, parts = 1, argument = 0 } of task.jobs) {
      for (let part = 0; band >= firstBand && band < firstBand + bands && part < parts; part++) {
        machine.kernels[task.kernel](task.picture, task.frame, band, argument, part, parts, task.sourceFrame);
      }
    }
    const rows = (band + 1) * task.rowsPerBand - task.marginRows;
    if (task.frame && band < task.bands - 1) claims.push([rows, topRows(machine, task, rows)]);
  }
  for (const [rows, planes] of claims) {
    const changed = topRows(machine, task, rows).some((plane, i) => Buffer.compare(plane, planes[i]) !== 0);
    assert.ok(!changed, `${task.kernel} changed one of the first ${rows} rows after it had called them final`);
  }
  return claims.length;
}

test("no pass changes a row after it has called it final", async () => {
  let checked = 0;
  const createExecutor = (machine, plan) => {
    machine.post = (group) => group.forEach((task) => checked += runChecked(machine, task));
    machine.tasks.isOver = () => true;
    return new CpuExecutor(machine, plan);
  };
  for (const { file, path, md5, flags, optional } of fixtureFolders().flatMap(fixtures)) {
    if (!optional) assert.equal(await md5InProcess(path, flags, { threads: 1, createExecutor }), md5, file);
  }
  assert.ok(checked > 1000);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { OVERREAD_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { chooseExecutor } from "../../pipeline/engine/choose_executor.ts";
import { RESERVATION_BUDGET } from "../../pipeline/engine/engine.ts";
import { Heap } from "../../pipeline/engine/heap.ts";
import { md5InProcess } from "../../scripts/decode_modes.ts";
import { Random } from "../../scripts/random.ts";
import { fixtures } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";

test("pictures of ever new sizes neither overlap nor use up the address space", () => {
  const heap = new Heap(), random = new Random(1), live = [];
  for (let change = 0; change < 40; change++) {
    const bytes = Math.floor(2 ** (22 + 5 * random.fraction()));
    for (let picture = 0; picture < 100; picture++) {
      live.push(heap.allocate("frame", bytes >> 2, true), heap.allocate("lists", bytes));
      while (heap.bytesInUse > RESERVATION_BUDGET || live.length > 128) heap.free(live.shift());
    }
    const sorted = live.toSorted((a, b) => a.address - b.address);
    sorted.slice(1).forEach(({ address }, i) => {
      assert.ok(sorted[i].address + sorted[i].bytes + OVERREAD_BYTES <= address);
    });
  }
});

/** Addresses are then negative as 32-bit integers, and blocks change their purpose. */
function inCrowdedHeap(machine, plan) {
  machine.heap.allocate("ballast", 3 * 2 ** 30);
  return chooseExecutor(machine, plan);
}

async function check(vectors, backend) {
  for (const { file, path, md5, flags } of vectors.filter(({ optional }) => !optional)) {
    assert.equal(await md5InProcess(path, flags, { backend, createExecutor: inCrowdedHeap }), md5, file);
  }
}

for (const codec of ["hevc", "vp9", "h264", "av1"]) {
  test(`${codec} decodes in the last quarter of the address space`, () => check(fixtures(codec), "cpu"));
}

gpuTest("pictures reach the GPU from there", () => check(fixtures("hevc").slice(0, 1), "gpu"));

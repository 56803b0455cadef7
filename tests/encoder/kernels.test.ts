import assert from "node:assert/strict";
import { test } from "node:test";
import { STATIC_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { WasmModule } from "../../codecs/common/wasm_module.ts";
import { Canvas, Workspace } from "../../codecs/vp9/encoder/workspace.ts";
import { Random } from "../../scripts/random.ts";
import { movingClip } from "../analysis/pictures.ts";

const STRIDE = 80;
const [A, B, IN, OUT] = [0, 1, 2, 3].map((i) => STATIC_BYTES + 8192 * i);
const module = new WasmModule("test-encoder");
const { kernels } = module;
const shorts = (address, count) => new Int16Array(module.bytes(address, 2 * count).buffer, address, count);
const range = (count) => Array.from({ length: count }, (_, i) => i);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Fills the two blocks with noise, or with the largest differences there can be, and returns their difference. */
function fillBlocks(random, kind) {
  const [a, b] = [A, B].map((address) => module.bytes(address, 64 * STRIDE));
  a.set(random.bytes(a.length).map((value) => [value, value & 1 ? 255 : 0, 255][kind]));
  b.set(kind === 0 ? random.bytes(b.length) : a.map((value) => 255 - value));
  return (x, y) => a[y * STRIDE + x] - b[y * STRIDE + x];
}

const overBlock = (width, height, term) => range(width * height).map((i) => term(i % width, Math.floor(i / width)));
const parity = (bits) => (bits ^ bits >> 1 ^ bits >> 2) & 1;

test("the SIMD distortions equal scalar ones for every block shape", () => {
  const random = new Random(1);
  for (const [width, height] of [[8, 8], [8, 16], [16, 8], [16, 32], [32, 16], [64, 32], [64, 64]]) {
    for (const kind of range(3)) {
      const difference = fillBlocks(random, kind);
      const measure = (kernel, columns = width) => kernel(A, STRIDE, B, STRIDE, columns, height);
      assert.equal(measure(kernels.absoluteError), sum(overBlock(width, height, difference).map(Math.abs)));
      for (const columns of [4, width - 3, width]) {
        assert.equal(
          measure(kernels.squaredError, columns),
          sum(overBlock(columns, height, difference).map((d) => d * d)),
        );
      }
      const spectrum = overBlock(
        width,
        height,
        (u, v) =>
          sum(
            overBlock(8, 8, (x, y) => difference((u & ~7) + x, (v & ~7) + y) * (-1) ** (parity(u & x) + parity(v & y))),
          ),
      );
      assert.equal(measure(kernels.hadamardError), sum(spectrum.map(Math.abs)) >> 2);
    }
  }
});

function basis(side, isAdst, k, n) {
  if (!isAdst) return Math.sqrt((k === 0 ? 1 : 2) / side) * Math.cos(Math.PI * k * (2 * n + 1) / (2 * side));
  if (side === 4) return 2 / 3 * Math.sin(Math.PI * (2 * k + 1) * (n + 1) / 9);
  return Math.sqrt(2 / side) * Math.sin(Math.PI * (2 * k + 1) * (2 * n + 1) / (4 * side));
}

test("the forward transforms are within a tenth of a percent of the exact ones, even at full scale", () => {
  const random = new Random(2);
  kernels.buildBases();
  for (const size of range(4)) {
    const side = 4 << size;
    for (const type of range(size < 3 ? 4 : 1)) {
      for (const kind of range(3)) {
        const difference = fillBlocks(random, kind);
        const residual = overBlock(side, side, difference);
        assert.equal(kernels.subtract(IN, A, STRIDE, B, STRIDE, side), sum(residual.map((d) => d * d)));
        assert.deepEqual([...shorts(IN, side * side)], residual);
        kernels.forwardTransform(OUT, IN, size, type & 1, type >> 1);
        const rows = overBlock(
          side,
          side,
          (u, y) => sum(range(side).map((x) => basis(side, type & 1, u, x) * difference(x, y))),
        );
        const exact = overBlock(
          side,
          side,
          (u, v) => (size < 3 ? 8 : 4) * sum(range(side).map((y) => basis(side, type >> 1, v, y) * rows[y * side + u])),
        );
        const tolerance = 1 + Math.max(...exact.map(Math.abs)) / 1000;
        shorts(OUT, side * side).forEach((value, i) =>
          assert.ok(Math.abs(value - exact[i]) <= tolerance, `${side} ${type}`)
        );
      }
    }
  }
});

test("whole-frame measures count the visible samples and no others", () => {
  const crop = { left: 0, top: 0, width: 37, height: 27 };
  const workspace = new Workspace({ width: 40, height: 32, chroma: "420", lumaDepth: 8, chromaDepth: 8, crop });
  const frames = movingClip(crop, 2);
  const [a, b] = frames.map((frame) => {
    const canvas = new Canvas(workspace);
    canvas.load(frame);
    return canvas.descriptor;
  });
  const differences = frames[0].planes.map((plane, p) => [...plane].map((value, i) => value - frames[1].planes[p][i]));
  assert.equal(workspace.kernels.frameError(a, b), sum(differences.flat().map((d) => d * d)));
  assert.equal(workspace.kernels.countChanges(a, b), differences[0].filter(Boolean).length);
});

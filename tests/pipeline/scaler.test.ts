import assert from "node:assert/strict";
import { test } from "node:test";
import { Scaler } from "../../pipeline/pictures/scaler.ts";
import { Random } from "../../scripts/random.ts";

const planeOf = ([width, height], depth, sampleAt) =>
  (depth > 8 ? Uint16Array : Uint8Array).from({ length: width * height }, (_, i) => sampleAt(i % width, i / width | 0));

test("area scaling by a whole factor gives each box's mean", () => {
  const random = new Random(1), source = planeOf([21, 6], 10, () => random.integer(0, 1023));
  const boxes = planeOf([7, 2], 10, (x, y) => {
    let sum = 0;
    for (let i = 0; i < 9; i++) sum += source[(3 * y + (i / 3 | 0)) * 21 + 3 * x + i % 3];
    return Math.round(sum / 9);
  });
  assert.deepEqual(new Scaler("area").plane(source, [21, 6], [7, 2], 10), boxes);
});

for (const method of ["area", "lanczos"]) {
  test(`${method} keeps a plane of the same size, and a flat one at any size`, () => {
    const random = new Random(2), scaler = new Scaler(method);
    for (let round = 0; round < 200; round++) {
      const size = () => [random.integer(1, 40), random.integer(1, 40)];
      const [from, to, depth] = [size(), size(), random.pick([8, 10, 16])], peak = 2 ** depth - 1;
      const noise = planeOf(from, depth, () => random.integer(0, peak));
      assert.deepEqual(scaler.plane(noise, from, from, depth), noise);
      const flat = (size) => planeOf(size, depth, () => peak - 1);
      assert.deepEqual(scaler.plane(flat(from), from, to, depth, [true, false]), flat(to), `${from} to ${to}`);
    }
  });
}

test("Lanczos keeps a smooth wave in its place, for centred and for co-sited samples", () => {
  const wave = ([width, height], offset) =>
    planeOf([width, height], 8, (x, y) => 128.5 + 100 * Math.sin(9 * (x + offset) / width + 5 * (y + 0.5) / height));
  for (const [from, to] of [[[40, 30], [100, 48]], [[100, 48], [40, 30]]]) {
    for (const [isCosited, offset] of [[false, 0.5], [true, 0.25]]) {
      const scaled = new Scaler("lanczos").plane(wave(from, offset), from, to, 8, [isCosited, false]);
      wave(to, offset).forEach((sample, i) => {
        const isInside = [i % to[0], i / to[0]].every((at, axis) => at > 7 && at < to[axis] - 8);
        assert.ok(!isInside || Math.abs(scaled[i] - sample) <= 2, `${from} at ${i}`);
      });
    }
  }
});

/** What users stored with release 0.1.0 opens whole. */

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { findings } from "../../fixtures/release/probes.ts";
import { pelpipe } from "../helpers/cli.ts";
import { fixturePath, fixtures, withTempFolder } from "../helpers/files.ts";
import { decodeAll, md5OfFrames } from "../helpers/streams.ts";

const STORED = [
  ...fixtures("records").filter(({ file }) => file.startsWith("v1-")),
  ...fixtures("encoder").filter(({ file }) => /^av1.*-revision-1\.ivf$/.test(file)),
];

test("the stored records and streams are still the release's bytes", () => {
  const hash = createHash("md5");
  for (const { path } of STORED) hash.update(readFileSync(path));
  assert.equal(hash.digest("hex"), "7484ed2e09a69fdb2d4c4b97d1aaf9c4");
});

test("records of version 1 after each stage, and PP9P and PP9A streams, give all their frames", async () => {
  for (const { file, path, frames, md5 } of STORED) {
    const decoded = await decodeAll(path, { strict: true });
    assert.deepEqual([decoded.length, md5OfFrames(decoded)], [frames, md5], file);
  }
});

test("the streams of a stored experiment measure what its results say", () => {
  const folder = fixturePath("release", "experiment");
  const { points } = JSON.parse(readFileSync(`${folder}/results.json`, "utf8"));
  assert.equal(points.length, 6);
  for (const { stream, psnr } of points) {
    const { stdout } = pelpipe(["compare", fixturePath("release", "clip.y4m"), `${folder}/${stream}`, "--json"]);
    assert.equal(JSON.parse(stdout).psnr.all.toFixed(9), psnr.all.toFixed(9), stream);
  }
});

test("a stored experiment is collected again without an encode, and gives every figure that it gave", () =>
  withTempFolder((cwd) => {
    cpSync(fixturePath("release", "experiment"), cwd, { recursive: true });
    const read = () => findings("values", readFileSync(`${cwd}/results.json`)), stored = read();
    const options = "-o . --structure low-delay --qp 20,50 --collect".split(" ");
    const { status, stderr } = pelpipe(["experiment", fixturePath("release", "clip.y4m"), ...options], { cwd });
    assert.equal(status, 0, stderr);
    const collected = read();
    assert.deepEqual(Object.keys(stored).filter((path) => collected[path] !== stored[path]), []);
  }));

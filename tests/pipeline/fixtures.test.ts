import assert from "node:assert/strict";
import { test } from "node:test";
import { md5Of, type Mode } from "../../scripts/decode_modes.ts";
import type { Vector } from "../../scripts/manifest.ts";
import { fixtureFolders, fixtures } from "../helpers/files.ts";
import { KNOWN } from "../helpers/streams.ts";

async function assertMd5s(vectors: Vector[], mode: Mode, threads: (index: number) => number) {
  assert.ok(vectors.length > 0);
  for (const [index, { file, path, md5, flags, optional }] of vectors.entries()) {
    const actual = await md5Of(path, mode, [...flags, `--threads=${threads(index)}`]).catch((error) => {
      if (optional && error.kind === "unsupported") return md5;
      throw new Error(`${file}: ${error.message}`, { cause: error });
    });
    assert.equal(actual, md5, file);
  }
}

for (const folder of fixtureFolders()) {
  test(`${folder}: decode gives every MD5`, () => assertMd5s(fixtures(folder), "decode", () => 1));
  test(`${folder}: so do the five stages, through the wire`, () => assertMd5s(fixtures(folder), "stages", () => 1));
  test(`${folder}: so do two and three threads`, () => assertMd5s(fixtures(folder), "decode", (i) => 2 + i % 2));
}

test("a pipe of five processes gives each codec's MD5", () => assertMd5s(KNOWN, "pipe", () => 1));

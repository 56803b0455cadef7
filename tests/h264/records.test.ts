/** What `parse` writes, read back by the block reader, and what `validate` lets through. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { blockReader } from "../../codecs/h264/blocks.ts";
import * as e from "../../codecs/h264/layout/edges.ts";
import * as m from "../../codecs/h264/layout/macroblocks.ts";
import * as p from "../../codecs/h264/layout/parameters.ts";
import * as s from "../../codecs/h264/layout/slices.ts";
import { copyRecord } from "../../pipeline/engine/records.ts";
import { entriesOf, wordsOf } from "../../runtime/bytes.ts";
import { fixturePath } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { runStages } from "../helpers/picture_stages.ts";
import { decodeAll, md5OfFrames, readBytes, recordsAfter } from "../helpers/streams.ts";
import { forEachPosition } from "../hevc/scalar/planes.ts";
import { packStrengths } from "./picture_records.ts";

const bytesOfFixture = (file) => readBytes(fixturePath("h264", file));

async function picturesOf(file, ...stages) {
  return (await Array.fromAsync(recordsAfter(bytesOfFixture(file), ...stages))).filter(({ type }) =>
    type === "picture"
  );
}

/** Looks up the area that covers a sample. */
function mapOf(areas) {
  const map = new Map();
  for (const area of areas) {
    forEachPosition(area.width / 4, area.height / 4, (x, y) => map.set(`${area.x + 4 * x} ${area.y + 4 * y}`, area));
  }
  return (x, y) => map.get(`${x & ~3} ${y & ~3}`);
}

function movesAlike(a, b) {
  const matches = (one, other) =>
    one.reference === other.reference && Math.abs(one.x - other.x) < 4 && Math.abs(one.y - other.y) < 4;
  return a.length === b.length && [b, b.toReversed()].some((order) => a.every((one, i) => matches(one, order[i])));
}

for (const file of ["high-random-access.h264", "high-weighted-4x4.h264", "main-temporal-direct.h264"]) {
  test(`${file}: boundary strengths follow 8.7.2.1`, async () => {
    const seen = new Set();
    for (const picture of await picturesOf(file)) {
      const blockAt = mapOf(blockReader.blocks(picture)), transformAt = mapOf(blockReader.transforms(picture));
      const strengthOf = (...sides) => {
        const [first, second] = sides.map((at) => blockAt(...at));
        if (!first) return 0;
        if (first.motion.length === 0 || second.motion.length === 0) return 3;
        if (sides.some((at) => transformAt(...at)?.hasResidual)) return 2;
        return movesAlike(first.motion, second.motion) ? 0 : 1;
      };
      const columns = picture.header.format.width / 16;
      entriesOf(picture.sections.edges, e.EDGES_WORDS).forEach((edges, index) => {
        for (const [word, dx, dy] of [[e.EDGES_VERTICAL, 1, 0], [e.EDGES_HORIZONTAL, 0, 1]]) {
          const strengths = Array.from({ length: 16 }, (_, block) => {
            const [x, y] = [16 * (index % columns) + 4 * (block & 3), 16 * Math.floor(index / columns) + (block & 12)];
            const isInsideTransform = edges[e.EDGES_QPS] & e.EDGES_TRANSFORM_8X8 && (dx ? x : y) & 4;
            return isInsideTransform ? 0 : strengthOf([x - dx, y - dy], [x, y]);
          });
          strengths.forEach((strength) => seen.add(strength));
          assert.equal(edges[word], packStrengths(strengths), `picture ${picture.header.id}, macroblock ${index}`);
        }
      });
    }
    assert.equal(seen.size, 4);
  });
}

test("the field macroblocks of an MBAFF frame name fields, and have their residual in every other row", async () => {
  const picture = (await picturesOf("high-mbaff.h264", "dit"))[1], { width } = picture.header.format;
  const macroblocks = entriesOf(picture.sections.macroblocks, m.MB_WORDS);
  const at = (x, y) => macroblocks[(y >> 4) * width / 16 + (x >> 4)];
  const kinds = new Set();
  for (const { x, y, motion } of blockReader.blocks(picture)) {
    for (const { field } of motion) kinds.add(`${!!(at(x, y)[m.MB_INFO] & m.MB_FIELD)} ${field}`);
  }
  assert.deepEqual([...kinds].sort(), ["false undefined", "true bottom", "true top"]);
  const coded = [...blockReader.lumaResidual(picture).entries()].filter(([, value]) => value !== 0);
  assert.ok(coded.length > 0);
  for (const [index] of coded) {
    const [x, line] = [index % width, Math.floor(index / width)];
    const y = at(x, line)[m.MB_INFO] & m.MB_FIELD ? (line & ~31) + 16 * (line & 1) + (line >> 1 & 15) : line;
    assert.ok(at(x, y)[m.MB_CODED] >> (x >> 3 & 1) + (y >> 2 & 2) & 1, `sample ${x}, ${line}`);
  }
});

gpuTest("the three motion kernels give the CPU's bits on a stream with weights and 4x4 partitions", async () => {
  const file = "high-weighted-4x4.h264", pictures = await picturesOf(file);
  const weightings = new Set(pictures.map(({ sections }) => wordsOf(sections.slices)[s.SLICE_WEIGHTING]));
  assert.ok(weightings.has(s.WEIGHTING_EXPLICIT) && weightings.has(s.WEIGHTING_IMPLICIT));
  assert.ok(pictures.flatMap(blockReader.blocks).some((block) => block.motion[0] && block.width + block.height === 8));
  const expected = md5OfFrames(await decodeAll(bytesOfFixture(file)));
  for (const mcKernel of ["baseline", "single-stage", "multi-stage"]) {
    assert.equal(md5OfFrames(await decodeAll(bytesOfFixture(file), { backend: "gpu", mcKernel })), expected, mcKernel);
  }
});

const firstWith = (bits) => (words) => words.findIndex((word, at) => at % m.MB_WORDS === m.MB_INFO && word & bits);

/** The section, what is wrong, the word, its new value, and the section that is blamed if that is another. */
const FAULTS = [
  ["parameters", "more residual than the picture has", p.PARAMETER_RESIDUAL_BLOCKS, 1 << 30],
  ["parameters", "pairs in an odd number of rows", p.PARAMETER_TOOLS, p.TOOL_MBAFF],
  ["slices", "lists outside their section", s.SLICE_FIRST_REFERENCE, -1],
  ["slices", "a scaling set that is not there", s.SLICE_SCALING_SET, 1],
  ["slices", "too large a denominator", s.SLICE_LOG2_DENOMINATORS, 8],
  ["references", "a frame that the header lacks", s.REFERENCE_PICTURE, 9],
  ["macroblocks", "a slice that is not there", m.MB_SLICE, 1],
  ["macroblocks", "a QP over 51", m.MB_QPS, 52],
  ["macroblocks", "a neighbour outside the picture", m.MB_INFO, m.TYPE_INTRA_16X16 | m.HAS_TOP],
  ["macroblocks", "a field macroblock outside MBAFF", m.MB_INFO, m.MB_FIELD],
  ["macroblocks", "residual out of order", m.MB_FIRST_RESIDUAL, 7],
  ["macroblocks", "a reference past its list", (words) => firstWith(m.MB_SMALL_BLOCKS)(words) + m.MB_REFERENCES, 31],
  ["macroblocks", "vectors that are not there", (words) => firstWith(m.MB_SMALL_BLOCKS)(words) + m.MB_VECTORS, 9999],
  ["macroblocks", "coefficients that are not there", m.MB_FIRST_COEFFICIENT, -4, "coefficients"],
  ["coefficients", "a place outside the macroblock", 0, 1023],
  ["edges", "a field macroblock outside MBAFF", e.EDGES_QPS, e.EDGES_FIELD],
];

test("control data that would lead a kernel astray is refused, and its section named", async () => {
  const [key, picture] = await picturesOf("high-weighted-4x4.h264");
  await runStages("h264", ["parse"], ["dit"], [key, picture]);
  for (const [section, fault, word, value, blamed = section] of FAULTS) {
    const altered = copyRecord(picture), words = wordsOf(altered.sections[section]);
    words[typeof word === "number" ? word : word(words)] = value;
    const expected = { kind: "damaged", message: new RegExp(`invalid ${blamed} section`) };
    await assert.rejects(runStages("h264", ["parse"], ["dit"], [key, altered]), expected, fault);
  }
});

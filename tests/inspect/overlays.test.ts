import { decode as decodePng } from "fast-png";
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadBlockReader } from "../../analysis/inspect/block_rows.ts";
import { OVERLAY_NAMES } from "../../analysis/inspect/overlay_names.ts";
import { CODECS } from "../../codecs/mod.ts";
import { toFrames } from "../../mod.ts";
import { overlaidFrames } from "../../scripts/inspect_views.ts";
import { pelpipe } from "../helpers/cli.ts";
import { fixturePath, fixtures } from "../helpers/files.ts";
import { KNOWN, md5OfFrames, readBytes, recordsAfter, SAMPLE } from "../helpers/streams.ts";

async function overlaid(bytes, name) {
  const results = [];
  for await (const { frame, canvas, snapshots } of overlaidFrames(bytes, [name], 2)) {
    results.push({ rgb: canvas.rgb, md5: md5OfFrames([frame]), snapshots });
  }
  return results;
}

const isGrey = (rgb, pixel) => rgb[3 * pixel] === rgb[3 * pixel + 1] && rgb[3 * pixel] === rgb[3 * pixel + 2];

for (const { suite, bytes } of KNOWN) {
  test(`${suite}: each overlay draws something of its own on the same frames`, async () => {
    const names = OVERLAY_NAMES.filter((name) => !/^(sao|cdef|restor|grain)/.test(name));
    const [images, frames] = [new Set(), new Set()];
    for (const name of names) {
      const [first, second] = await overlaid(bytes, name);
      assert.ok(first.rgb.some((_, i) => i % 3 === 0 && !isGrey(first.rgb, i / 3)), name);
      images.add(md5OfFrames([{ planes: [first.rgb, second.rgb] }]));
      frames.add(second.md5);
    }
    assert.deepEqual([images.size, frames.size], [names.length, 1]);
  });

  test(`${suite}: deblock-change colours exactly the samples that deblocking changes`, async () => {
    const lumaAfter = async (...stages) =>
      (await Array.fromAsync(recordsAfter(bytes, ...stages).pipeThrough(toFrames())))[0].planes[0];
    const [before, after] = [await lumaAfter("dit", "predict"), await lumaAfter("dit", "predict", "deblock")];
    const [{ rgb }] = await overlaid(bytes, "deblock-change");
    assert.ok(before.every((sample, i) => isGrey(rgb, i) === (sample === after[i])));
  });

  test(`${suite}: the residual lies inside the transform blocks that code one`, async () => {
    const [, { snapshots: { dit } }] = await overlaid(bytes, "residual");
    const reader = await loadBlockReader(suite);
    const coded = reader.transforms(dit).filter(({ hasResidual }) => hasResidual);
    const places = [...reader.lumaResidual(dit).entries()].filter(([, value]) => value !== 0).map((
      [i],
    ) => [i % 192, Math.floor(i / 192)]);
    assert.ok(places.length > 0);
    assert.ok(
      places.every(([x, y]) => coded.some((t) => x >= t.x && x < t.x + t.width && y >= t.y && y < t.y + t.height)),
    );
  });
}

test("every overlay can be drawn on every format, size and kind of picture", async () => {
  for (const { file, path } of CODECS.flatMap(({ name }) => fixtures(name))) {
    for await (const { frame, canvas } of overlaidFrames(readBytes(path), OVERLAY_NAMES, 2)) {
      assert.deepEqual([canvas.width, canvas.height], [frame.width, frame.height], file);
      assert.ok(canvas.rgb.some((_, i) => i % 3 === 0 && !isGrey(canvas.rgb, i / 3)), file);
    }
  }
});

test("SAO changes luma only inside the blocks that the sao overlay marks", async () => {
  const [[marked], [changed]] = [
    await overlaid(readBytes(SAMPLE), "sao"),
    await overlaid(readBytes(SAMPLE), "sao-change"),
  ];
  const coloured = ({ rgb }) => new Set(Array(640 * 360).keys().filter((pixel) => !isGrey(rgb, pixel)));
  assert.ok(coloured(changed).size > 0 && coloured(marked).size < 640 * 360);
  assert.ok(coloured(changed).isSubsetOf(coloured(marked)));
});

for (const [marks, changes] of [["cdef", "cdef-change"], ["restoration", "restore-change"]]) {
  test(`${changes} lies inside what the ${marks} overlay marks`, async () => {
    const coloured = async (name) => {
      const frames = overlaidFrames(readBytes(fixturePath("av1/intra.ivf")), [name], 1);
      const [{ rgb }] = await Array.fromAsync(frames, ({ canvas }) => canvas);
      return new Set(Array(rgb.length / 3).keys().filter((pixel) => !isGrey(rgb, pixel)));
    };
    const changed = await coloured(changes);
    assert.ok(changed.size > 0 && changed.isSubsetOf(await coloured(marks)));
  });
}

test("the command writes the frame asked for as a PNG, enlarged", () => {
  const { bytes } = pelpipe(["inspect", SAMPLE, "--overlay", "motion,partitions", "--frame", "3", "--scale", "2"]);
  const { width, height } = decodePng(bytes);
  assert.deepEqual([width, height], [1280, 720]);
  assert.match(pelpipe(["inspect", SAMPLE, "--overlay", "qp", "--frame", "25"]).stderr, /no frame 25: it has 25/);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { openVideo, PelpipeError, toRgb } from "../../mod.ts";
import { mutateBytes } from "../../scripts/fuzz/mutate.ts";
import { Random } from "../../scripts/random.ts";
import { be, readClip } from "../containers/writers/clip.ts";
import { codedItem, gridItem, size, writeHeif } from "../containers/writers/heif.ts";
import { box, fullBox } from "../containers/writers/mp4.ts";
import { fixtures } from "../helpers/files.ts";
import { decodeAll, md5OfFrames, streamOf } from "../helpers/streams.ts";

const ALPHA = fullBox("auxC", 0, "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0");
const DEPTH = fullBox("auxC", 0, "urn:mpeg:hevc:2015:auxid:2\0");

async function imageOf(file, options) {
  await using image = await openVideo(file, { threads: 1, backend: "cpu", ...options });
  return await image.frame(0);
}

const lumaAt = (frame, x, y) => frame.planes[0][y * frame.width + x];

for (const { file, path } of fixtures("tiles")) {
  const clip = await readClip("tiles", file);
  const frames = await decodeAll(path);
  const [width, height] = clip.size;
  const tile = (n, item) => codedItem(clip, clip.samples[n].data, item);
  const tiles = [0, 1, 2, 3].map((n) => tile(n, { isHidden: true }));
  const gridSize = [2 * width - 3, 2 * height - 5];
  const grid = writeHeif([gridItem(2, 2, gridSize, [2, 3, 4, 5]), ...tiles]);

  test(`${clip.codec}: a grid is joined and cut to its size, from a file and from a pipe`, async () => {
    const [image, ...more] = await decodeAll(grid, { frames: 1, threads: 2 });
    assert.deepEqual([image.width, image.height, more.length], [...gridSize, 0]);
    const expected = image.planes[0].map((_, i) => {
      const [x, y] = [i % image.width, Math.floor(i / image.width)];
      return lumaAt(frames[2 * Math.floor(y / height) + Math.floor(x / width)], x % width, y % height);
    });
    assert.deepEqual(image.planes[0], expected);
    assert.equal(image.planes[2].at(-1), frames[3].planes[2][(height / 2 - 3) * width / 2 + width / 2 - 2]);
    assert.equal(md5OfFrames([await imageOf(streamOf([grid]))]), md5OfFrames([image]));
  });

  test(`${clip.codec}: crop, rotation and mirror apply in their order, through an identity item`, async () => {
    // Turned anticlockwise, the picture is cut to its top left 10x20, and then left and right are swapped.
    const aperture = box("clap", be(4, 10, 1, 20, 1, 10 - height, 2, 20 - width, 2));
    const identity = { type: "iden", references: { dimg: [2] }, properties: [size(10, 20), aperture, box("imir", 1)] };
    const shown = toRgb(await imageOf(writeHeif([identity, tile(0, { properties: [box("irot", 1)] })])));
    const plain = toRgb(await imageOf(writeHeif([tile(0)])));
    assert.deepEqual([shown.width, shown.height], [10, 20]);
    for (let y = 1; y < 19; y++) {
      for (let x = 1; x < 9; x++) {
        const [to, from] = [3 * (10 * y + x), 3 * ((9 - x) * width + width - 1 - y)];
        for (let c = 0; c < 3; c++) assert.ok(Math.abs(shown.data[to + c] - plain.data[from + c]) <= 1, `${x}, ${y}`);
      }
    }
  });

  test(`${clip.codec}: an alpha plane is alpha, and a depth map is not`, async () => {
    const withMap = (type) => writeHeif([tile(0), tile(1, { properties: [type], references: { auxl: [1] } })]);
    const { channels, data } = toRgb(await imageOf(withMap(ALPHA)));
    assert.deepEqual([channels, data.filter((_, i) => i % 4 === 3)], [4, frames[1].planes[0]]);
    assert.equal(toRgb(await imageOf(withMap(DEPTH))).channels, 3);
  });

  test(`${clip.codec}: tracks are the primary image and then the others, without thumbnails`, async () => {
    const several = writeHeif([tile(0, { references: { thmb: [3] } }), tile(1), tile(2)], 3);
    for (const [track, n] of [[undefined, 2], [0, 2], [1, 1]]) {
      assert.equal(md5OfFrames([await imageOf(several, { track })]), clip.md5s[n]);
    }
    await assert.rejects(imageOf(several, { track: 2 }), /it has 2/);
  });

  test(`${clip.codec}: a grid that claims too much, or that its tiles do not make, is refused`, async () => {
    const claiming = (claim) => imageOf(writeHeif([gridItem(2, 2, claim, [2, 3, 4, 5]), ...tiles]));
    await assert.rejects(claiming([60_000, 60_000]), { kind: "limit" });
    await assert.rejects(claiming([8000, 6000]), { kind: "damaged", message: /do not make an image/ });
    await assert.rejects(imageOf(writeHeif([{ type: "iden", references: { dimg: [1] }, properties: [] }])), /derived/);
  });

  test(`${clip.codec}: mutated images give a picture or a PelpipeError`, async () => {
    for (let seed = 0; seed < 100; seed++) {
      const random = new Random(seed);
      const mutant = grid.slice();
      for (let i = 0; i < 3; i++) mutant[mutant.length - random.integer(1, 1000)] = random.pick([0, 1, 2, 255]);
      await imageOf(seed % 4 ? mutant : mutateBytes(grid, grid, random)).then((frame) => toRgb(frame, { width: 8 }))
        .catch((error) => assert.ok(error instanceof PelpipeError, `seed ${seed}: ${error.stack}`));
    }
  });
}

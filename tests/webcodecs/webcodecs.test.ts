import * as media from "mediabunny";
import assert from "node:assert/strict";
import { test } from "node:test";
import { toVideoFrame } from "../../pipeline/webcodecs/to_video_frame.ts";
import * as ours from "../../webcodecs.ts";
import { fixturePath } from "../helpers/files.ts";
import { decodeAll } from "../helpers/streams.ts";
import { decoderCases, digestOf, interfaceCases } from "./cases.js";
import { CLIP_FILES, clipOf, trackOf } from "./clips.ts";

for (const [name, body] of Object.entries(interfaceCases(ours))) test(name, body);

for (const file of CLIP_FILES) {
  const clip = await clipOf(file);
  for (const [name, body] of Object.entries(decoderCases(ours, clip))) test(`${file}: ${name}`, body);

  test(`${file}: mediabunny's sample sink decodes through pelpipe`, async () => {
    ours.registerWithMediabunny(media);
    const sink = new media.VideoSampleSink(await trackOf(file));
    const read = async (sample) => {
      const bytes = new Uint8Array(sample.allocationSize());
      await sample.copyTo(bytes);
      sample.close();
      return [sample.timestamp, await digestOf(bytes)];
    };
    const all = await Array.fromAsync(sink.samples(), read);
    assert.deepEqual(all.map(([, digest]) => digest), clip.digests);
    assert.deepEqual(await read(await sink.getSample(all[3][0] + 0.001)), all[3]);
  });
}

test("shapes that WebCodecs lacks come in the next larger one", async () => {
  for (
    const [path, format] of [["vp9/yuv440-12bit.ivf", "I444P12"], ["hevc/rext-400.hevc", "I420"], [
      "hevc/rext-422-10bit.hevc",
      "I422P10",
    ]]
  ) {
    const [decoded] = await decodeAll(fixturePath(path), { frames: 1 });
    const frame = toVideoFrame(decoded, 0, null, {});
    const samples = new decoded.planes[0].constructor(frame.allocationSize() / decoded.planes[0].BYTES_PER_ELEMENT);
    await frame.copyTo(samples);
    assert.deepEqual([frame.format, samples.subarray(0, decoded.planes[0].length)], [format, decoded.planes[0]]);
    assert.equal(samples.at(-1), decoded.planes[2]?.at(-1) ?? 128);
  }
});

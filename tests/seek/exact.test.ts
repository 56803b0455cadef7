/** A frame that is sought is the frame of a full decode. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { loadCodec } from "../../codecs/mod.ts";
import { splitSuperframe } from "../../codecs/vp9/headers/superframe.ts";
import { openVideo } from "../../mod.ts";
import { openTrack } from "../../pipeline/containers/open_track.ts";
import { PicturePool } from "../../pipeline/seek/picture_pool.ts";
import { Playhead } from "../../pipeline/seek/playhead.ts";
import { replayOf } from "../../pipeline/seek/replay.ts";
import { Timeline } from "../../pipeline/seek/timeline.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { memorySource } from "../../runtime/byte_source.ts";
import { Random } from "../../scripts/random.ts";
import { bytes, readClip, withSetsInBand } from "../containers/writers/clip.ts";
import { uint, writeMatroska } from "../containers/writers/matroska.ts";
import { writersFor } from "../containers/writers/mod.ts";
import { writeMp4 } from "../containers/writers/mp4.ts";
import { fixturePath, fixtures } from "../helpers/files.ts";
import { decodeAll, inPieces, md5OfFrames, readBytes, streamOf } from "../helpers/streams.ts";

const ONE_THREAD = { threads: 1, backend: "cpu" };
/** Of the containers that have an index. The others differ little from round to round. */
const ROUNDS = { "MP4": 3, "fragmented MP4": 2, "Matroska": 2 };
const REQUESTS = 6;

/** Three times over, so that there are key frames to jump to. */
function repeated(clip) {
  const { length } = clip.samples;
  const samples = [0, 1, 2].flatMap((i) => clip.samples.map((one) => ({ ...one, slot: one.slot + i * length })));
  return { ...clip, samples };
}

const VP9 = repeated(await readClip("vp9", "altref.ivf"));
const CLIPS = [
  ...await Promise.all(fixtures("seek").map(({ file }) => readClip("seek", file))),
  VP9,
  repeated(await readClip("av1", "forward-key.ivf")),
];
const H264 = CLIPS.find(({ codec }) => codec === "h264");

/** Hidden frames in packets of their own, with a time of their own or that of the frame after them. */
function unpacked(clip, hasOwnTimes) {
  const samples = clip.samples.flatMap((one) => [...splitSuperframe(one.data)].map((data) => ({ ...one, data })));
  return { ...clip, samples: hasOwnTimes ? samples.map((one, slot) => ({ ...one, slot })) : samples };
}

function withQuirks(clip, random) {
  if (clip === VP9 && random.chance(0.7)) clip = unpacked(clip, random.chance(0.5));
  const flag = random.pick([(isKey) => isKey, (isKey) => isKey, () => true, () => false, () => random.chance(0.3)]);
  const samples = clip.samples.slice(random.pick([0, 0, 3])).map((one) => ({ ...one, isKey: flag(one.isKey) }));
  const times = [0];
  const isVariable = random.chance(0.5);
  while (times.length < 200) times.push(times.at(-1) + (isVariable ? random.integer(20, 90) : 40));
  // The first edit lies after a key frame, wherever the clip starts.
  const edit = (_, i) => [times[random.integer(i === 0 ? 27 : 5, 32)] + random.pick([0, 7]), random.integer(300, 600)];
  const edits = random.chance(0.6) ? Array.from({ length: random.integer(1, 3) }, edit) : undefined;
  return [{ ...clip, samples }, { timeOf: (slot) => times[slot], edits }];
}

const summary = (frame) => [md5OfFrames([frame]), frame.timestamp.toFixed(6)];

async function checkSeeking(file, random, label) {
  const md5s = (await decodeAll(file, { asShown: true })).map((frame) => md5OfFrames([frame]));
  await using video = await openVideo(file, ONE_THREAD);
  const all = await Array.fromAsync(video.frames());
  assert.deepEqual(all.map((frame) => md5OfFrames([frame])), md5s, label);
  assert.equal(await video.frameCount(), all.length, label);
  assert.ok(Math.abs(await video.duration() - all.at(-1).timestamp - all.at(-1).duration) < 1e-9, label);

  const index = Array.from({ length: REQUESTS }, () => random.integer(0, all.length - 1));
  const at = index.map((n) => {
    const gap = (all[n + 1] ?? all[n]).timestamp - all[n].timestamp;
    return all[n].timestamp + random.pick([0, 0.9]) * gap;
  });
  const wanted = index.map((n) => summary(all[n]));
  for (const [i, n] of index.entries()) {
    const frame = await (random.chance(0.5) ? video.frame(n) : video.frameAt(at[i]));
    assert.deepEqual(summary(frame), wanted[i], `${label}, frame ${n}`);
  }
  for (const [source, selection] of [[file, { at }], [file, { index }], [streamOf(inPieces(file, 500)), { at }]]) {
    await using fresh = await openVideo(source, ONE_THREAD);
    assert.deepEqual((await Array.fromAsync(fresh.frames(selection))).map(summary), wanted, label);
  }
  const rest = await decodeAll(file, { asShown: true, start: at[0] });
  assert.deepEqual(rest.map((frame) => md5OfFrames([frame])), md5s.slice(index[0]), label);
}

for (const clip of CLIPS) {
  for (const [place, [name, write]] of writersFor(clip).entries()) {
    test(`${clip.file} in ${name}: seeking gives the frames of a full decode`, async () => {
      for (let round = 0; round < (ROUNDS[name] ?? 1); round++) {
        const random = new Random(1000 * CLIPS.indexOf(clip) + 100 * place + round);
        await checkSeeking(write(...withQuirks(clip, random)), random, `round ${round}`);
      }
    });
  }
}

test("so it does in bare streams with fields, layers, repeated frames and changes of size", async () => {
  const streams = ["h264", "hevc", "vp9", "av1", "written"].flatMap(fixtures).filter(({ frames }) => frames >= 6);
  for (const [i, { file, path, optional }] of streams.entries()) {
    if (!optional) await checkSeeking(readBytes(path), new Random(i), file);
  }
});

test("parameter sets that only the first sample has are still there after a jump", async () => {
  const clip = { ...H264, samples: [withSetsInBand(H264).samples[0], ...H264.samples.slice(1)] };
  await using video = await openVideo(writeMp4(clip, { record: bytes() }), ONE_THREAD);
  assert.equal(md5OfFrames([await video.frame(35)]), H264.md5s[35]);
});

for (const clip of CLIPS.filter(({ sets }) => !sets)) {
  test(`${clip.file}: alpha is exact after a seek, although its key frames are not the colour's`, async () => {
    // The alpha is the same clip, but for its first frame, which comes twice.
    const samples = clip.samples.map((one, i) => ({ ...one, alpha: clip.samples[Math.max(0, i - 1)].data }));
    const frames = await decodeAll(writeMatroska(clip));
    await using video = await openVideo(
      writeMatroska({ ...clip, samples }, { video: uint("AlphaMode", 1) }),
      ONE_THREAD,
    );
    for (const n of [35, 30, 24, 3]) assert.deepEqual((await video.frameAt(0.04 * n)).alpha, frames[n - 1].planes[0]);
  });
}

/** The pictures that a request lets through to the decoder. */
async function costOf(file, selection) {
  const reader = new ByteReader(memorySource(file));
  const [track, pool] = [await openTrack(reader), new PicturePool()];
  const options = { pool, onNotice() {} };
  const timeline = new Timeline(await loadCodec(track.codec), track, replayOf(reader, undefined, track), options);
  for await (const choice of (await Playhead.open(timeline, pool)).select(selection)) {
    if (choice) pool.show([choice.frame.colour], [[0, 0]]);
  }
  return pool.outbox.filter(({ type }) => type === "coded").map(({ header }) => header);
}

for (const [name, write] of writersFor(H264)) {
  test(`${name}: only what a frame depends on is decoded, and nothing twice`, async () => {
    const file = write(H264);
    assert.equal((await costOf(file, { index: [30] })).length, 1);
    assert.equal((await costOf(file, { keyframes: true })).length, 4);
    const pictures = await costOf(file, { index: [27] });
    assert.ok(pictures.length > 1 && pictures.slice(0, -1).every(({ isReference }) => isReference));
    const all = Array.from({ length: 40 }, (_, i) => 39 - i);
    assert.equal((await costOf(file, { index: [...all, ...all] })).length, 40);
  });
}

test("a request that is left half way does not spoil the next", async () => {
  await using video = await openVideo(fixturePath("seek", "h264-open-gop.mp4"), { threads: 2 });
  for await (const frame of video.frames({ start: 0.2 })) if (frame.timestamp > 0.3) break;
  const frames = await Promise.all([12, 3, 39].map((n) => video.frame(n)));
  assert.deepEqual(frames.map((frame) => md5OfFrames([frame])), [12, 3, 39].map((n) => H264.md5s[n]));
});

test("what cannot be had is an error that says what there is", async () => {
  await using video = await openVideo(writeMp4(H264), ONE_THREAD);
  await assert.rejects(video.frameAt(9), { kind: "usage", message: /lasts 1\.6 s/ });
  await assert.rejects(video.frame(40), { kind: "usage", message: /it has 40/ });
  await assert.rejects(video.frameAt(NaN), { kind: "usage" });
  await using pipe = await openVideo(streamOf([writeMp4(H264)]), ONE_THREAD);
  await pipe.frame(20);
  await assert.rejects(pipe.frame(2), /cannot go back/);
  await video.close();
  await assert.rejects(video.frame(0), /closed/);
});

test("damage on the way is reported, and aborting ends a request that waits for a pipe", async () => {
  const file = writeMp4(H264);
  await using cut = await openVideo(file.subarray(0, -300), ONE_THREAD);
  assert.equal(md5OfFrames([await cut.frame(12)]), H264.md5s[12]);
  await assert.rejects(Array.fromAsync(cut.frames()), { kind: "damaged", message: /cut short/ });

  const controller = new AbortController();
  const stalled = new ReadableStream({ start: (stream) => stream.enqueue(file.subarray(0, -300)) });
  const video = await openVideo(stalled, { ...ONE_THREAD, signal: controller.signal });
  setTimeout(() => controller.abort(new Error("enough")), 50);
  await assert.rejects(video.frame(39), /enough/);
  await video.close();
});

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { splitAnnexB } from "../../codecs/common/nal/annex_b.ts";
import { decode } from "../../mod.ts";
import { memorySource } from "../../runtime/byte_source.ts";
import { concatBytes, viewOf } from "../../runtime/bytes.ts";
import { framesInProcess } from "../../scripts/decode_modes.ts";
import { pelpipe } from "../helpers/cli.ts";
import { fixturePath, fixtures } from "../helpers/files.ts";
import { decodeAll, inPieces, KNOWN, md5OfFrames, readBytes, streamOf } from "../helpers/streams.ts";

const START_CODE = Uint8Array.of(0, 0, 0, 1);
const IVF_HEADER_BYTES = 32;
const IVF_FRAME_HEADER_BYTES = 12;

/** A stream with each coded picture replaced by what `edit` makes of it. Parameter sets stay. */
function editPictures({ suite, bytes }, edit) {
  let picture = 0;
  if (suite !== "vp9") {
    const isSlice = (unit) => suite === "hevc" ? unit[0] >> 1 < 32 : (unit[0] & 31) <= 5;
    const units = [...splitAnnexB(bytes)].map((unit) => isSlice(unit) ? edit(unit, picture++) : unit);
    return concatBytes(units.filter(Boolean).flatMap((unit) => [START_CODE, unit]));
  }
  const pieces = [bytes.subarray(0, IVF_HEADER_BYTES)];
  for (let at = IVF_HEADER_BYTES; at < bytes.length;) {
    const header = bytes.slice(at, at += IVF_FRAME_HEADER_BYTES);
    const frame = edit(bytes.subarray(at, at += viewOf(header).getUint32(0, true)), picture++);
    viewOf(header).setUint32(0, frame?.length, true);
    if (frame) pieces.push(header, frame);
  }
  return concatBytes(pieces);
}

async function frameMd5s(frames) {
  const md5s = [];
  for await (const frame of frames) md5s.push(md5OfFrames([frame]));
  return md5s;
}

for (const stream of KNOWN) {
  const { suite } = stream;
  const clean = () => frameMd5s(decode(stream.bytes, { threads: 1 }));
  const broken = editPictures(stream, (data, picture) => picture === 4 ? data.subarray(0, data.length >> 1) : data);

  test(`${suite}: what comes before the first key frame is skipped, with a notice and no failure`, async () => {
    const notices = [];
    const late = editPictures(stream, (data, picture) => picture >= 2 && data || undefined);
    const frames = await decodeAll(late, { onNotice: (message) => notices.push(message) });
    assert.deepEqual(await frameMd5s(frames), (await clean()).slice(4));
    assert.ok(notices.length > 0);
  });

  test(`${suite}: a broken picture is concealed, and the next key frame is exact again`, async () => {
    const frames = await decodeAll(broken, { onDamage() {} });
    const hit = frames.flatMap(({ damage }, number) => damage ? [number] : []);
    assert.deepEqual(hit, [4, 5, 6, 7]);
    assert.deepEqual((await frameMd5s(frames)).toSpliced(4, 4), (await clean()).toSpliced(4, 4));
  });

  test(`${suite}: concealment is the same on three threads and stage by stage`, async () => {
    const [one, ...others] = await Promise.all(
      [{ threads: 1 }, { threads: 3 }, { threads: 1, staged: true }]
        .map((request) => frameMd5s(framesInProcess(memorySource(broken), request))),
    );
    assert.deepEqual(others, [one, one]);
  });

  test(`${suite}: after a lost picture, the next key frame is exact again`, async () => {
    const reports = [];
    const lossy = editPictures(stream, (data, picture) => picture === 5 ? undefined : data);
    const md5s = await frameMd5s(await decodeAll(lossy, { onDamage: (message) => reports.push(message) }));
    assert.deepEqual(md5s.slice(-4), (await clean()).slice(-4));
    // VP9 does not number its frames, so a lost one may leave no trace.
    if (suite !== "vp9") assert.ok(reports.length > 0);
  });

  test(`${suite}: the command says which frames were hit and exits 1; --strict stops there`, async () => {
    const lenient = pelpipe(["decode", "--framemd5"], { input: broken });
    assert.equal(lenient.status, 1);
    assert.equal(lenient.stdout.trim().split("\n").length, 12);
    assert.match(lenient.stderr, /^pelpipe decode: standard input: 4 frames \(4-7\) are damaged and concealed: .+\n$/);
    const strict = pelpipe(["decode", "--framemd5", "--strict"], { input: broken });
    assert.equal(strict.status, 1);
    assert.deepEqual(strict.stdout.trim().split("\n"), (await clean()).slice(0, 4));
  });

  test(`${suite}: without onDamage, the library throws after the last frame`, async () => {
    let count = 0;
    await assert.rejects(async () => {
      for await (const _ of decode(broken)) count++;
    }, { kind: "damaged", message: /frame 4 is damaged/ });
    assert.equal(count, 12);
  });
}

test("a container that is cut short is reported, from a file and from a pipe", async () => {
  for (const { file, path } of [...fixtures("containers"), ...KNOWN]) {
    const bytes = readBytes(path);
    // Ends inside the last pictures, or inside an index that comes after them.
    const cut = bytes.subarray(0, bytes.length - 11);
    for (const source of [cut, streamOf([cut])]) {
      await assert.rejects(decodeAll(source), { kind: "damaged" }, file);
    }
  }
});

test("the frames before a cut are kept", async () => {
  for (const { bytes } of KNOWN) {
    const frames = await decodeAll(bytes.subarray(0, bytes.length >> 1), { onDamage() {} });
    assert.equal(md5OfFrames(frames.slice(0, 4)), md5OfFrames(await decodeAll(bytes, { frames: 4 })));
  }
});

test("a transport stream may start inside a packet, and is picked up again after lost bytes", async () => {
  const { path, md5 } = fixtures("containers").find(({ file }) => file === "hevc.m2t");
  const once = readBytes(path);
  const late = concatBytes([once.subarray(-300), once]);
  const lossy = concatBytes([once, once.subarray(0, 1000), once.subarray(1300), once]);
  for (const asSource of [(bytes) => bytes, (bytes) => streamOf(inPieces(bytes, 100))]) {
    assert.equal(md5OfFrames(await decodeAll(asSource(late))), md5);
    const reports = [];
    const frames = await decodeAll(asSource(lossy), { onDamage: (message) => reports.push(message) });
    assert.equal(md5OfFrames(frames.slice(-8)), md5);
    assert.ok(reports.includes("bytes of the transport stream are lost"));
  }
});

async function lossesOf(bytes) {
  const reports = [[], []];
  for (const [i, source] of [bytes, streamOf(inPieces(bytes, 100))].entries()) {
    await decodeAll(source, { onDamage: (message) => reports[i].push(message) });
  }
  assert.deepEqual(reports[1], reports[0], "a pipe gives what a file gives");
  return reports[0].join("\n");
}

const container = (file) => readBytes(fixturePath("containers", file));

test("whole packets that a transport stream has lost are reported, and files joined end to end are not", async () => {
  const whole = container("hevc.m2t");
  assert.match(await lossesOf(concatBytes([whole.subarray(0, -2 * 188), whole.subarray(-188)])), /packets .* are lost/);
  assert.equal(await lossesOf(concatBytes([whole, whole])), "");
});

test("a hole in a Matroska file or between MP4 fragments is reported, and data after a whole file is not", async () => {
  const matroska = container("vp9.webm");
  const cues = Buffer.from(matroska).lastIndexOf("1c53bb6b", "hex");
  assert.match(await lossesOf(matroska.slice().fill(0, cues - 200, cues)), /Matroska file is damaged at byte \d+/);
  const fragmented = container("hevc-fragmented.mp4");
  const last = Buffer.from(fragmented).lastIndexOf("moof");
  assert.match(await lossesOf(fragmented.fill(0, last - 4, last + 20)), /MP4 file is damaged at byte \d+/);
  for (const whole of [matroska, container("hevc-index-first.mov")]) {
    assert.equal(await lossesOf(concatBytes([whole, new Uint8Array(40).fill(0xa3)])), "");
  }
});

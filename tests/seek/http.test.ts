import assert from "node:assert/strict";
import { createServer } from "node:http";
import { test } from "node:test";
import { openVideo } from "../../mod.ts";
import { be, bytes, readClip } from "../containers/writers/clip.ts";
import { writeMatroska } from "../containers/writers/matroska.ts";
import { writeFragmented, writeMp4 } from "../containers/writers/mp4.ts";
import { decodeAll, md5OfFrames } from "../helpers/streams.ts";

const CLIP = await readClip("seek", "h264-open-gop.mp4");
const FILLER = bytes(be(4, 4002), 12, new Uint8Array(4000).fill(0xff), 0x80);
/** Two minutes, in 12 MB. */
const LONG = {
  ...CLIP,
  samples: Array.from({ length: 3000 }, (_, i) => {
    const { data, slot, isKey } = CLIP.samples[i % 40];
    return { data: bytes(data, FILLER), slot: slot + i - i % 40, isKey };
  }),
};

/** Serves a file on the loopback interface. `drops` says after how many bytes a request, by its number, is cut. */
async function serve(file, { hasRanges = true, drops = () => Infinity, status } = {}) {
  const stats = { requests: 0, bytes: 0 };
  const server = createServer((request, response) => {
    if (status) return response.writeHead(status).end();
    const [, first = 0, last] = hasRanges && /(\d+)-(\d*)/.exec(request.headers.range) || [];
    const body = file.subarray(Number(first), last ? Number(last) + 1 : undefined);
    const range = hasRanges && { "content-range": `bytes ${first}-${Number(first) + body.length - 1}/${file.length}` };
    response.writeHead(hasRanges ? 206 : 200, { "content-length": body.length, ...range });
    const sent = body.subarray(0, drops(stats.requests++));
    stats.bytes += sent.length;
    if (sent.length === body.length) return response.end(body);
    response.write(sent);
    setTimeout(() => response.destroy(), 20);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections()));
  return { url: `http://127.0.0.1:${server.address().port}/clip`, stats, [Symbol.asyncDispose]: stop };
}

async function md5At(url, seconds) {
  await using video = await openVideo(url, { threads: 1 });
  return md5OfFrames([await video.frameAt(seconds)]);
}

test("a seek reads a small part of the file, by range requests", async () => {
  for (
    const file of [
      writeMp4(LONG),
      writeMp4(LONG, { isIndexLast: true }),
      writeMatroska(LONG),
      writeFragmented(LONG, { length: 200 }),
    ]
  ) {
    await using server = await serve(file);
    assert.equal(await md5At(server.url, 2427 * 0.04), CLIP.md5s[27]);
    assert.ok(server.stats.bytes < 0.08 * file.length, `${server.stats.bytes} of ${file.length}`);
  }
});

test("a server that ignores ranges is read as a pipe", async () => {
  await using server = await serve(writeMp4(CLIP, { isIndexLast: true }), { hasRanges: false });
  assert.equal(await md5At(new URL(server.url), 1), CLIP.md5s[25]);
});

test("a dropped connection is taken up again", async () => {
  await using server = await serve(writeMp4(CLIP), { drops: (request) => [700, 0, 900][request] ?? Infinity });
  assert.deepEqual((await decodeAll(server.url)).map((frame) => md5OfFrames([frame])), CLIP.md5s);
  assert.ok(server.stats.requests >= 4);
});

test("a failure to read is not called damage, and names the URL", async () => {
  for (
    const [options, message] of [
      [{ status: 404 }, /^http.*404/],
      [{ hasRanges: false, drops: () => 3000 }, /connection was lost/],
      [{ drops: (request) => request === 0 ? 3000 : 0 }, /cannot read it/],
    ]
  ) {
    await using server = await serve(writeMp4(CLIP), options);
    await assert.rejects(decodeAll(server.url), { kind: "io", message });
  }
});

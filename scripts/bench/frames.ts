/**
 * Times a thumbnail from deep inside a long MP4 beside FFmpeg, and images to RGBA beside other decoders.
 *
 *     deno run -A scripts/bench/frames.ts [--rounds N] FILE...
 *
 * A .heic or .avif file is decoded in a warm process. Any other is a short clip, which x264 and FFmpeg make into an
 * MP4 of ten minutes.
 */

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { openFrameReader } from "../../pipeline/seek/open_reader.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { fileSource, seekableSource } from "../../runtime/byte_source.ts";
import { DENO, PELPIPE } from "./contenders.ts";
import { type ImageDecoder, loadHeicDecode, loadJsquash, loadLibheif, pelpipe } from "./image_decoders.ts";
import { measureMedians, median, runOnce } from "./measure.ts";

/** Three times in minute 8, which lie at different depths in their groups of 60 pictures. */
const SEEK_TIMES = [480, 480.7, 481.4];
const WARM_UP_ROUNDS = 2;
const FFMPEG = ["ffmpeg", "-v", "error", "-y"];

const { values, positionals } = parseArgs({
  options: { rounds: { type: "string", default: "5" } },
  allowPositionals: true,
});
const rounds = Number(values.rounds);

function printTimes(title: string, seconds: Record<string, number>, base: string): void {
  const cells = Object.entries(seconds).map(([name, time]) =>
    `${name} ${time.toFixed(3)} s (${(time / seconds[base]).toFixed(2)})`
  );
  console.log(`${title}: ${cells.join(", ")}`);
}

async function shareRead(path: string, time: number): Promise<number> {
  const file = fileSource(path);
  const { size, readAt } = file.seekable!;
  let total = 0;
  const source = seekableSource({
    size,
    async readAt(into: Uint8Array, position: number): Promise<number> {
      const count = await readAt(into, position);
      total += count;
      return count;
    },
  });
  const { frames } = await openFrameReader(new ByteReader(source), undefined, { plan: {}, onNotice(): void {} });
  await Array.fromAsync(frames.read({ at: [time] }));
  frames.close();
  await file.close();
  return total / size;
}

async function benchThumbnail(clip: string, folder: string): Promise<void> {
  const [short, long, jpeg] = ["short.mp4", "long.mp4", "out.jpg"].map((name) => join(folder, name));
  runOnce([
    ...FFMPEG,
    "-i",
    clip,
    ..."-frames:v 120 -c:v libx264 -preset fast -g 60 -sc_threshold 0".split(" "),
    short,
  ]);
  runOnce([...FFMPEG, "-stream_loop", "-1", "-i", short, "-t", "600", "-c", "copy", long]);
  for (const time of SEEK_TIMES) {
    const ours = [PELPIPE, "frames", long, "--at", String(time), "--width", "640", "-o", jpeg];
    const runs = measureMedians({
      ffmpeg: [...FFMPEG, "-ss", String(time), "-i", long, "-frames:v", "1", "-vf", "scale=640:-1", jpeg],
      deno: [...DENO, ...ours],
      bun: ["bun", ...ours],
    }, rounds);
    const title = `JPEG at ${time} s, ${(100 * await shareRead(long, time)).toFixed(2)}% of the file read`;
    printTimes(title, Object.fromEntries(Object.entries(runs).map(([name, run]) => [name, run.seconds])), "ffmpeg");
  }
}

async function benchImage(path: string): Promise<void> {
  const file = new Uint8Array(readFileSync(path));
  const decoders: Record<string, ImageDecoder> = path.endsWith(".avif")
    ? { pelpipe, "@jsquash/avif": await loadJsquash() }
    : { pelpipe, "heic-decode": await loadHeicDecode(), libheif: loadLibheif() };
  const times: Record<string, number[]> = {};
  const sizes = new Set<number>();
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const [name, decode] of Object.entries(decoders)) {
      const start = performance.now();
      sizes.add(await decode(file));
      if (round >= 0) (times[name] ??= []).push((performance.now() - start) / 1000);
    }
  }
  if (sizes.size > 1) throw new Error(`the decoders differ on the size of ${path}`);
  printTimes(
    basename(path),
    Object.fromEntries(Object.entries(times).map(([name, all]) => [name, median(all)])),
    "pelpipe",
  );
}

if (positionals.length === 0 || !(rounds >= 1)) {
  console.error("usage: deno run -A scripts/bench/frames.ts [--rounds N] FILE...");
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), "pelpipe-bench-"));
try {
  for (const path of positionals) await (/\.(heic|avif)$/.test(path) ? benchImage(path) : benchThumbnail(path, folder));
} finally {
  rmSync(folder, { recursive: true });
}

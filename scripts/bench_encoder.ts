/**
 * Measures the VP9 encoder beside vpxenc: BD-rate, and frames a second of CPU time. Every stream of ours is also
 * checked against vpxdec and FFmpeg. Needs those three and GNU time.
 *
 *     deno run -A scripts/bench_encoder.ts CLIP.y4m...
 */

import $ from "dax";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { mean } from "../analysis/experiment/statistics.ts";
import { percent } from "../analysis/experiment/tables.ts";
import { bdRate, type RatePoint } from "../analysis/mod.ts";

const QPS = [17, 32, 47, 62];
const VPXENC = "vpxenc --quiet --codec=vp9 --good --cpu-used=4 --lag-in-frames=0 --end-usage=q --tune=psnr --ivf";
const PELPIPE = [process.execPath, "run", "-A", fileURLToPath(new URL("../cli/main.ts", import.meta.url))];
const IVF_FILE_HEADER_BYTES = 32;
const IVF_FRAME_HEADER_BYTES = 12;
const IVF_WIDTH_AT = 12;
const IVF_HEIGHT_AT = 14;
const CIF_SAMPLES = 352 * 288;

interface Point extends RatePoint {
  /** Frames of CIF's area, for each second of user and system time of the whole process. */
  speed: number;
}

const folder = mkdtempSync(join(tmpdir(), "pelpipe-bench-encoder-"));
const [stream, recon, times] = ["stream.ivf", "recon.yuv", "times"].map((name) => join(folder, name));

async function measure(clip: string, encoder: string[]): Promise<Point> {
  await $`/usr/bin/time -f "%U %S" -o ${times} ${encoder} -o ${stream} ${clip}`.quiet();
  const [user, system] = readFileSync(times, "utf8").split(" ").map(Number);
  const { frames, psnr } = await $`${PELPIPE} compare ${clip} ${stream} --json --threads 1`.json();
  const file = readFileSync(stream);
  const samples = file.readUInt16LE(IVF_WIDTH_AT) * file.readUInt16LE(IVF_HEIGHT_AT);
  const rate = file.length - IVF_FILE_HEADER_BYTES - frames * IVF_FRAME_HEADER_BYTES;
  return { rate, psnr: psnr.y, speed: frames * samples / CIF_SAMPLES / (user + system) };
}

async function checkOtherDecoders(label: string): Promise<void> {
  const expected = createHash("md5").update(readFileSync(recon)).digest("hex");
  for (const decoder of [$`vpxdec --i420 --md5 ${stream}`, $`ffmpeg -nostdin -v error -i ${stream} -f md5 -`]) {
    if (!(await decoder.text()).includes(expected)) throw new Error(`${label}: a decoder differs from --recon`);
  }
}

async function ourCurve(clip: string, structure: string): Promise<Point[]> {
  const points: Point[] = [];
  for (const qp of QPS) {
    points.push(await measure(clip, [...PELPIPE, "encode", `--qp=${qp}`, "--structure", structure, "--recon", recon]));
    await checkOtherDecoders(`${clip}, ${structure}, QP ${qp}`);
  }
  return points;
}

async function libvpxCurve(clip: string): Promise<Point[]> {
  const points: Point[] = [];
  for (const qp of QPS) points.push(await measure(clip, [...VPXENC.split(" "), `--cq-level=${qp}`]));
  return points;
}

function speedRange(points: Point[]): string {
  const speeds = points.map(({ speed }) => speed);
  return `${Math.min(...speeds).toFixed(1)} to ${Math.max(...speeds).toFixed(1)}`;
}

function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

try {
  const clips = process.argv.slice(2);
  if (clips.length === 0) throw new Error("usage: bench_encoder.ts CLIP.y4m...");
  printRow("clip", "low delay against vpxenc", "high against low delay", "CIF frames a second", "vpxenc's");
  printRow(...Array(5).fill("---"));
  const rows: number[][] = [];
  for (const clip of clips) {
    const libvpx = await libvpxCurve(clip);
    const [low, high] = [await ourCurve(clip, "low-delay"), await ourCurve(clip, "high-delay")];
    const row = [bdRate(libvpx, low).bdRatePercent, bdRate(low, high).bdRatePercent];
    rows.push(row);
    printRow(basename(clip, extname(clip)), ...row.map(percent), speedRange([...low, ...high]), speedRange(libvpx));
  }
  printRow("mean", ...[0, 1].map((column) => percent(mean(rows.map((row) => row[column])))), "", "");
} finally {
  rmSync(folder, { recursive: true });
}

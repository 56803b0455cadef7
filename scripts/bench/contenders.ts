/** The command lines that the benchmark times. */

import process from "node:process";
import { fileURLToPath } from "node:url";
import type { Vector } from "../manifest.ts";

function script(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

export const DENO: readonly string[] = [process.execPath, "run", "-A"];
export const PELPIPE: string = script("../../cli/main.ts");

export function decodeCommand(path: string, threads: number, runtime: readonly string[] = DENO): string[] {
  return [...runtime, PELPIPE, "decode", path, "--threads", String(threads), "--backend", "cpu", "--format", "null"];
}

function pipeCommand(path: string): string[] {
  const stages = ['parse "$0"', "dit", "predict", "deblock", "sao --format null"];
  return [
    "bash",
    "-o",
    "pipefail",
    "-c",
    stages.map((stage) => `"$@" ${stage} --backend cpu`).join(" | "),
    path,
    ...DENO,
    PELPIPE,
  ];
}

function ffmpegCommand(path: string, threads: number): string[] {
  return ["ffmpeg", "-v", "error", "-threads", String(threads), "-i", path, "-f", "null", "-"];
}

/** By name; a digit is the number of threads. */
export function contenders({ path, frames, height }: Vector): Record<string, string[]> {
  const isHevc = /\.(hevc|265)$/.test(path);
  return {
    "deno 1": decodeCommand(path, 1),
    "ffmpeg 1": ffmpegCommand(path, 1),
    "bun 1": decodeCommand(path, 1, ["bun"]),
    "deno 2": decodeCommand(path, 2),
    "ffmpeg 2": ffmpegCommand(path, 2),
    "bun 2": decodeCommand(path, 2, ["bun"]),
    "deno 8": decodeCommand(path, 8),
    "ffmpeg.wasm": [...DENO, script("ffmpeg_wasm.ts"), path],
    ...isHevc && { "libde265": [...DENO, script("libde265_wasm.ts"), path, String(frames)] },
    ...isHevc && height <= 1080 && { "pipe": pipeCommand(path) },
  };
}

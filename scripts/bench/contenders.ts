/** The command lines that the benchmark times. */

import process from "node:process";
import { fileURLToPath } from "node:url";
import type { Vector } from "../manifest.ts";
import { isAv1, isHevc } from "./streams.ts";

function script(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

export const DENO: readonly string[] = [process.execPath, "run", "-A"];
export const PELPIPE: string = script("../../cli/main.ts");

/** Node and Chromium do not run the sources, so they get the npm package, which this builds. */
export const BUILD_PACKAGE: readonly string[] = [...DENO, script("../dist.ts")];

const PROGRAMS = { deno: [...DENO, PELPIPE], bun: ["bun", PELPIPE], node: ["node", script("../../bin/pelpipe.js")] };

/** The native decoders, as paths or as names on the PATH. */
export interface Peers {
  ffmpeg: string;
  dav1d: string;
}

export function decodeCommand(path: string, threads: number, runtime: keyof typeof PROGRAMS = "deno"): string[] {
  return [...PROGRAMS[runtime], "decode", path, "--threads", String(threads), "--backend", "cpu", "--format", "null"];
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
    ...PROGRAMS.deno,
  ];
}

export function ffmpegCommand(path: string, threads: number, { ffmpeg }: Peers): string[] {
  return [ffmpeg, "-v", "error", "-threads", String(threads), "-i", path, "-f", "null", "-"];
}

function dav1dCommand(path: string, threads: number, { dav1d }: Peers): string[] {
  return [dav1d, "--quiet", "--threads", String(threads), "--filmgrain", "1", "--muxer", "null", "-i", path];
}

function webAssemblyPeers(clip: Vector): Record<string, string[]> {
  const { path, frames } = clip;
  if (isAv1(clip)) return { "libav.js": [...DENO, script("libav_wasm.ts"), path, String(frames)] };
  return {
    "ffmpeg.wasm": [...DENO, script("ffmpeg_wasm.ts"), path],
    ...isHevc(clip) && { "libde265": [...DENO, script("libde265_wasm.ts"), path, String(frames)] },
  };
}

/**
 * By name; a digit is the number of threads. `native` is dav1d for AV1, and FFmpeg otherwise.
 *
 * @param clip What one thread decodes: a short job, in which start-up counts.
 * @param repeated What several threads decode.
 */
export function contenders(clip: Vector, repeated: Vector, peers: Peers): Record<string, string[]> {
  const nativeCommand = isAv1(clip) ? dav1dCommand : ffmpegCommand;
  const onThreads = (path: string, threads: number): Record<string, string[]> => ({
    [`deno ${threads}`]: decodeCommand(path, threads),
    [`native ${threads}`]: nativeCommand(path, threads, peers),
    [`bun ${threads}`]: decodeCommand(path, threads, "bun"),
    [`node ${threads}`]: decodeCommand(path, threads, "node"),
  });
  return {
    ...onThreads(clip.path, 1),
    ...onThreads(repeated.path, 2),
    "chromium 2": [...DENO, script("chromium.ts"), repeated.path, "2"],
    "deno 8": decodeCommand(repeated.path, 8),
    ...webAssemblyPeers(clip),
    ...isHevc(clip) && clip.height <= 1080 && { "pipe": pipeCommand(repeated.path) },
  };
}

/** Runs the command line under the runtime that runs the tests. Each start costs about 0.2 s: use it sparingly. */

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { PELPIPE, RUNTIME, shellQuote } from "../../scripts/decode_modes.ts";
import { ROOT } from "./files.ts";

const TIMEOUT_MS = 120_000;

/** Runs a script that lies outside the project with the project's dependencies. */
export const SCRIPT_RUNNER = [...RUNTIME, ..."Deno" in globalThis ? ["--config", join(ROOT, "deno.json")] : []];

export interface RunOptions {
  input?: Uint8Array | string;
  cwd?: string;
  env?: Record<string, string>;
}

export interface RunResult {
  status: number | null;
  bytes: Uint8Array;
  stdout: string;
  stderr: string;
}

/** A program may end without reading all its input, which `spawnSync` would take for a failure to run it. */
const DRAINING_INPUT = ["sh", "-c", '"$@"; status=$?; cat > /dev/null; exit $status', "sh"];

export function run(commandLine: readonly string[], { input = "", cwd, env }: RunOptions = {}): RunResult {
  const [command, ...args] = input.length > 0 ? [...DRAINING_INPUT, ...commandLine] : commandLine;
  const result = spawnSync(command, args, {
    input,
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    timeout: TIMEOUT_MS,
    maxBuffer: 2 ** 30,
  });
  const bytes = new Uint8Array(result.stdout ?? []);
  return { status: result.status, bytes, stdout: new TextDecoder().decode(bytes), stderr: String(result.stderr) };
}

export function pelpipe(args: string[], options?: RunOptions): RunResult {
  return run([...PELPIPE, ...args], options);
}

/** Runs a bash script with `pipefail`, in which `pelpipe` is a command and `args` are $1, $2 and so on. */
export function shell(script: string, args: string[] = [], options?: RunOptions): RunResult {
  const prelude = `pelpipe() { ${PELPIPE.map(shellQuote).join(" ")} "$@"; }`;
  return run(["bash", "-o", "pipefail", "-c", `${prelude}\n${script}`, "bash", ...args], options);
}

/** Whether an outside tool such as ffmpeg is installed. */
export function hasTool(name: string): boolean {
  return run(["sh", "-c", 'command -v "$0"', name]).status === 0;
}

/** A test that needs an outside tool. Without the tool it is skipped, or in CI fails. */
export function toolTest(tool: string, name: string, body: () => void | Promise<void>): void {
  test(name, { skip: !process.env.PELPIPE_REQUIRE_TOOLS && !hasTool(tool) }, body);
}

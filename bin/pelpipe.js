#!/usr/bin/env node
/** The npm package's command. Node starts it too, and then it hands over to Deno or Bun. */

import { existsSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";

const CLI = new URL("../dist/lib/cli.js", import.meta.url);
const RUNTIMES = [["deno", "run", "-A", "--no-config", "--no-lock", "--node-modules-dir=manual"], ["bun"]];
const EXIT_UNSUPPORTED = 3;

function fail(message) {
  console.error(`pelpipe: ${message}`);
  process.exit(EXIT_UNSUPPORTED);
}

/** Resolves only if the runtime is not installed: otherwise this process ends as that one does. */
async function handOver([command, ...args]) {
  const { spawn } = await import("node:child_process");
  const child = spawn(command, [...args, fileURLToPath(CLI), ...process.argv.slice(2)], { stdio: "inherit" });
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"];
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  child.on("exit", (status, signal) => {
    if (signal === null) process.exit(status);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
  await new Promise((resolve) => child.on("error", resolve));
}

if (!existsSync(CLI)) {
  fail("this copy is not built; install it with its scripts allowed (bun add --trust), or run `deno task dist` in it");
} else if ("Deno" in globalThis || "Bun" in globalThis) {
  await import(CLI.href);
} else {
  for (const runtime of RUNTIMES) await handOver(runtime);
  fail("it runs on Deno or Bun, and neither is on the PATH; install one with `npm install -g deno`");
}

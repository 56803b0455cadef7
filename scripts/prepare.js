/** Builds dist/ as the package is packed or installed from git. Plain JavaScript, as Deno may not be installed yet. */

import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DENO_COMMANDS = [["deno"], ["npx", "-y", "deno@2.9.6"], ["bun", "x", "deno@2.9.6"]];

function buildIn(cwd) {
  for (const [command, ...args] of DENO_COMMANDS) {
    const { error, status } = spawnSync(command, [...args, "task", "dist"], { cwd, stdio: "inherit" });
    if (error?.code !== "ENOENT") return status ?? 1;
  }
  console.error("pelpipe is built by Deno; install it with `npm install -g deno`");
  return 1;
}

/** Bun prepares a package where it is installed, and Deno runs no TypeScript inside node_modules. */
function buildElsewhere() {
  const folder = mkdtempSync(join(tmpdir(), "pelpipe-build-"));
  try {
    cpSync(ROOT, folder, { recursive: true, filter: (path) => basename(path) !== "node_modules" });
    const status = buildIn(folder);
    if (status === 0) cpSync(join(folder, "dist"), join(ROOT, "dist"), { recursive: true });
    return status;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

process.exit(ROOT.split(sep).includes("node_modules") ? buildElsewhere() : buildIn(ROOT));

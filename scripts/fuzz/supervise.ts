import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { RUNTIME } from "../decode_modes.ts";
import type { Batch, BatchReport } from "./batch.ts";

const HANG_SECONDS = 120;

/** Runs a batch in a process of its own, as a kernel that loops cannot be stopped from inside. */
export async function supervise(batch: Batch): Promise<{ faults: Required<BatchReport>[]; nextSeed: number }> {
  const [command, ...args] = [...RUNTIME, fileURLToPath(new URL("batch.ts", import.meta.url)), JSON.stringify(batch)];
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(child, "close");
  const faults: Required<BatchReport>[] = [];
  let seed = batch.firstSeed;
  let hasHung = false;
  const watchdog = setTimeout(() => hasHung = child.kill("SIGKILL"), 1000 * HANG_SECONDS);
  for await (const line of createInterface({ input: child.stdout })) {
    const report: BatchReport = JSON.parse(line);
    seed = report.seed;
    if (report.fault) faults.push({ seed, fault: report.fault });
    watchdog.refresh();
  }
  const [status, signal] = await closed;
  clearTimeout(watchdog);
  if (status !== 0) faults.push({ seed, fault: hasHung ? "it hangs" : `the process died (${signal ?? status})` });
  return { faults, nextSeed: seed + 1 };
}

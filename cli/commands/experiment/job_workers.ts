/**
 * Runs experiment jobs on child processes. A worker reads jobs from standard input, one JSON line each, and answers
 * each with a line. It stays for the next job, which spares compiling the encoder again, and ends with its input.
 */

import { spawn } from "node:child_process";
import process from "node:process";
import { createInterface } from "node:readline";
import { runJob } from "../../../analysis/experiment/run_job.ts";
import type { Source } from "../../../analysis/experiment/source.ts";
import type { Job, Store } from "../../../analysis/experiment/store.ts";
import { type ErrorKind, PelpipeError } from "../../../runtime/errors.ts";
import { print } from "../../io/terminal.ts";

interface Answer {
  error?: { kind: ErrorKind; message: string };
}

/** A job leaves the event loop no turn to notice that the parent was killed, so it looks at every frame. */
function whileParentLives(source: Source): Source {
  const parent = process.ppid;
  async function* frames(): ReturnType<Source["frames"]> {
    for await (const frame of source.frames()) {
      if (process.ppid !== parent) process.exit(1);
      yield frame;
    }
  }
  return { ...source, frames };
}

export async function serveJobs(sources: Source[], store: Store): Promise<void> {
  const watched = sources.map(whileParentLives);
  for await (const line of createInterface({ input: process.stdin })) {
    const answer: Answer = {};
    try {
      const job: Job = JSON.parse(line);
      await runJob(job, watched[job.clip], store);
    } catch (error) {
      if (!(error instanceof PelpipeError)) throw error;
      answer.error = { kind: error.kind, message: error.message };
    }
    print(`${JSON.stringify(answer)}\n`);
  }
}

async function feedWorker([program, ...args]: string[], queue: Job[], onDone: () => void): Promise<void> {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
  const ended = new Promise<string>((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.on("exit", (code, signal) => resolve(signal ?? `exit status ${code}`));
  });
  child.stdin.on("error", () => {}); // A dead worker is reported by its missing answer.
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  try {
    for (let job; (job = queue.shift());) {
      child.stdin.write(`${JSON.stringify(job)}\n`);
      const { done, value } = await answers.next();
      if (done) throw new PelpipeError("io", `a worker process ended early (${await ended}); finished jobs are kept`);
      const { error }: Answer = JSON.parse(value);
      if (error) throw new PelpipeError(error.kind, error.message);
      onDone();
    }
  } catch (error) {
    queue.length = 0;
    throw error;
  } finally {
    child.stdin.end();
    await ended;
  }
}

/** After a failure no job is started, but those that are running finish and are kept. */
export async function runOnWorkers(command: string[], workers: number, jobs: Job[], onDone: () => void): Promise<void> {
  const queue = [...jobs];
  const outcomes = await Promise.allSettled(Array.from({ length: workers }, () => feedWorker(command, queue, onDone)));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}

/** Worker threads, and turns of the event loop. */

import { IS_DENO, nodeModule } from "./process.ts";
import { serveInWorker, type Thread, type ThreadListener, webThread } from "./web_worker.ts";

export type { Thread };

/** Whether the calling thread may use `Atomics.wait`, and whether memory can be sent to other threads. */
export const MAY_BLOCK: boolean = true;
export const SHARES_MEMORY: boolean = true;

/** Only Node has no Web Workers. */
const nodeThreads = IS_DENO || "Bun" in globalThis ? undefined : nodeModule("node:worker_threads");

export function coreCount(): number {
  return nodeThreads ? nodeModule("node:os").availableParallelism() : navigator.hardwareConcurrency;
}

/** Resolves once timers and input have had their turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Starts a thread that runs kernels. */
export function startThread<Reply>(listener: ThreadListener<Reply>): Thread {
  // In a bundle, the worker's script lies beside all the others.
  const path = import.meta.url.endsWith(".ts") ? "../pipeline/engine/worker.ts" : "./worker.js";
  const script = new URL(path, import.meta.url);
  if (!nodeThreads) return webThread(new Worker(script, { type: "module" }), listener);
  // The caller's flags, such as --input-type, may not suit a worker.
  const worker = new nodeThreads.Worker(script, { execArgv: [] });
  worker.on("message", listener.onReply).on("error", (error) => listener.onFailure(String(error)));
  return { send: (message) => worker.postMessage(message), stop: () => void worker.terminate() };
}

/** Starts a thread that has a whole decoder for a codec. For browsers only. */
export function startDecoderThread<Reply>(_codec: string, _listener: ThreadListener<Reply>): Promise<Thread> {
  return Promise.reject(new Error("threads share memory here, so a decoder needs no thread of its own"));
}

/** In a worker: handles what `Thread.send` sends. */
export const serve: typeof serveInWorker = (handle) => {
  const port = nodeThreads?.parentPort;
  if (port) port.on("message", (message) => handle(message, (reply) => port.postMessage(reply)));
  else serveInWorker(handle);
};

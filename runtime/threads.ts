/** Worker threads, and turns of the event loop. */

import { setImmediate } from "node:timers";

export interface Thread {
  send(message: unknown): void;
  stop(): void;
}

export function coreCount(): number {
  return navigator.hardwareConcurrency;
}

/** Resolves once timers and input have had their turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Starts the engine's worker script. */
export function startThread<Reply>(onReply: (reply: Reply) => void, onFailure: (cause: string) => void): Thread {
  // In a bundle, the worker's script lies beside all the others.
  const script = import.meta.url.endsWith(".ts") ? "../pipeline/engine/worker.ts" : "./worker.js";
  const worker = new Worker(new URL(script, import.meta.url), { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Reply>): void => onReply(data);
  worker.onerror = (event: ErrorEvent): void => {
    event.preventDefault();
    onFailure(event.message);
  };
  return { send: (message) => worker.postMessage(message), stop: () => worker.terminate() };
}

/** In a worker: handles what `Thread.send` sends. */
export function serve<Message, Reply>(handle: (message: Message, reply: (reply: Reply) => void) => void): void {
  const scope = self as unknown as { onmessage(event: MessageEvent<Message>): void; postMessage(reply: Reply): void };
  scope.onmessage = ({ data }: MessageEvent<Message>): void => handle(data, (reply) => scope.postMessage(reply));
}

/** `../threads.ts` for browsers. Scripts come from blobs, which needs nothing of the bundler or the server. */

import { type Thread, type ThreadListener, webThread } from "../web_worker.ts";
import { prepareAssets, readAsset } from "./assets.ts";

export { serveInWorker as serve } from "../web_worker.ts";

export const MAY_BLOCK: boolean = !("document" in globalThis);
export const SHARES_MEMORY: boolean = (globalThis as { crossOriginIsolated?: boolean }).crossOriginIsolated === true;

const scripts = new Map<string, string>();
const turns: (() => void)[] = [];
let channel: MessageChannel | undefined;

export function coreCount(): number {
  return navigator.hardwareConcurrency;
}

/** Unlike a timer, a message is neither delayed nor throttled in a hidden tab. */
export function nextTurn(): Promise<void> {
  channel ??= new MessageChannel();
  channel.port1.onmessage ??= (): void => turns.shift()!();
  channel.port2.postMessage(null);
  return new Promise((resolve) => turns.push(resolve));
}

function startScript<Reply>(path: string, listener: ThreadListener<Reply>): Thread {
  if (!scripts.has(path)) {
    scripts.set(path, URL.createObjectURL(new Blob([readAsset(path)], { type: "text/javascript" })));
  }
  return webThread(new Worker(scripts.get(path)!, { type: "module" }), listener);
}

export function startThread<Reply>(listener: ThreadListener<Reply>): Thread {
  return startScript("workers/kernels.js", listener);
}

export async function startDecoderThread<Reply>(codec: string, listener: ThreadListener<Reply>): Promise<Thread> {
  await prepareAssets(`workers/${codec}.js`);
  return startScript(`workers/${codec}.js`, listener);
}

/** What differs between Deno and Bun, and between running from source and from a package. */

export function startWorker(): Worker {
  // In a bundle, the worker's script lies beside all the others.
  const script = import.meta.url.endsWith(".ts") ? "./engine/worker.ts" : "./worker.js";
  return new Worker(new URL(script, import.meta.url), { type: "module" });
}

export function coreCount(): number {
  return navigator.hardwareConcurrency;
}

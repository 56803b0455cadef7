/** What differs between Deno and Bun, and between running from source and from a package. */

export function startWorker(): Worker {
  return new Worker(new URL("./engine/worker.ts", import.meta.url), { type: "module" });
}

export function coreCount(): number {
  return navigator.hardwareConcurrency;
}

import { PelpipeError } from "../../runtime/errors.ts";
import { createMemory, kernelsNow, WASM_PAGE_BYTES } from "../../runtime/kernel_modules.ts";
import { STATIC_BYTES } from "./kernels/descriptors.ts";

/** A kernel module that runs on the calling thread, in a memory of its own. */
export class WasmModule<Exports> {
  readonly kernels: Exports;
  readonly #memory = createMemory(STATIC_BYTES);

  constructor(name: string) {
    this.kernels = new WebAssembly.Instance(kernelsNow(name), { env: { memory: this.#memory } }).exports as Exports;
  }

  /** A view of the memory, which grows to hold it. Views stay valid, as shared memory never moves. */
  bytes(address: number, length: number): Uint8Array {
    const missing = address + length - this.#memory.buffer.byteLength;
    try {
      if (missing > 0) this.#memory.grow(Math.ceil(missing / WASM_PAGE_BYTES));
    } catch (cause) {
      throw new PelpipeError("limit", "the pictures do not fit in the 4 GiB of WebAssembly memory", { cause });
    }
    return new Uint8Array(this.#memory.buffer, address, length);
  }
}

import { readAsset } from "../../runtime/assets.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { STATIC_BYTES } from "./kernels/descriptors.ts";

const PAGE_BYTES = 65536;
const MAX_PAGES = 65536;
const compiled = new Map<string, WebAssembly.Module>();

/** A kernel module that runs on the calling thread, in a memory of its own. */
export class WasmModule<Exports> {
  readonly kernels: Exports;
  readonly #memory = new WebAssembly.Memory({ initial: STATIC_BYTES / PAGE_BYTES, maximum: MAX_PAGES, shared: true });

  constructor(name: string) {
    if (!compiled.has(name)) compiled.set(name, new WebAssembly.Module(readAsset(`build/${name}.wasm`)));
    this.kernels = new WebAssembly.Instance(compiled.get(name)!, { env: { memory: this.#memory } }).exports as Exports;
  }

  /** A view of the memory, which grows to hold it. Views stay valid, as shared memory never moves. */
  bytes(address: number, length: number): Uint8Array {
    const missing = address + length - this.#memory.buffer.byteLength;
    try {
      if (missing > 0) this.#memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch (cause) {
      throw new PelpipeError("limit", "the pictures do not fit in the 4 GiB of WebAssembly memory", { cause });
    }
    return new Uint8Array(this.#memory.buffer, address, length);
  }
}

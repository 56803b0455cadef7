import { OVERREAD_BYTES, STATIC_BYTES } from "../../codecs/kernels/descriptors.ts";
import { PelpipeError } from "../../codecs/errors.ts";
import { alignUp } from "../../codecs/format.ts";

export const WASM_PAGE_BYTES = 65536;
const MAX_PAGES = 65536;
const GROWTH_BYTES = 64 * 2 ** 20;

/** A piece of WebAssembly memory. */
export interface Block {
  readonly address: number;
  readonly bytes: number;
  readonly pool: string;
}

/** Rounds up to one of four sizes an octave, so that pictures of changing size can share pools. */
function sizeClass(bytes: number): number {
  return bytes <= 4096 ? 4096 : alignUp(bytes, 2 ** (Math.floor(Math.log2(bytes)) - 2));
}

/**
 * Allocates in the shared memory, from the main thread only. Blocks are pooled by purpose as well as size: most
 * are reserved for the worst case and barely touched, and would all become resident if purposes took turns.
 */
export class Heap {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({
    initial: STATIC_BYTES / WASM_PAGE_BYTES,
    maximum: MAX_PAGES,
    shared: true,
  });
  readonly #pools = new Map<string, Block[]>();
  /** Growing makes a new buffer object each time; all are views of the same memory. */
  readonly #buffers = new WeakSet<ArrayBufferLike>();
  #buffer: ArrayBufferLike = this.memory.buffer;
  #top = STATIC_BYTES + OVERREAD_BYTES;

  get pages(): number {
    return this.#buffer.byteLength / WASM_PAGE_BYTES;
  }

  allocate(purpose: string, bytes: number): Block {
    const size = sizeClass(bytes);
    const pool = `${purpose}/${size}`;
    const reused = this.#pools.get(pool)?.pop();
    if (reused) return reused;
    const address = this.#top;
    this.#growTo(address + size + OVERREAD_BYTES);
    this.#top = address + size + OVERREAD_BYTES;
    return { address, bytes: size, pool };
  }

  free(block: Block): void {
    const pool = this.#pools.get(block.pool);
    if (pool) pool.push(block);
    else this.#pools.set(block.pool, [block]);
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.#buffer, address, length);
  }

  words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.#buffer, address, count);
  }

  contains(view: ArrayBufferView): boolean {
    return this.#buffers.has(view.buffer);
  }

  #growTo(end: number): void {
    if (end <= this.#buffer.byteLength) return;
    try {
      this.memory.grow(alignUp(end, GROWTH_BYTES) / WASM_PAGE_BYTES - this.pages);
    } catch (cause) {
      throw new PelpipeError("limit", "the stream's pictures do not fit in WebAssembly's 4 GiB of memory", { cause });
    }
    this.#buffer = this.memory.buffer;
    this.#buffers.add(this.#buffer);
  }
}

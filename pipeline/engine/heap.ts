import { alignUp } from "../../codecs/common/format.ts";
import { OVERREAD_BYTES, STATIC_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { createMemory, WASM_PAGE_BYTES } from "../../runtime/kernel_modules.ts";
import { preferHugePages } from "../../runtime/linux_hints.ts";
import { Gaps } from "./gaps.ts";

const GROWTH_BYTES = 64 * 2 ** 20;
const PAGE_BYTES = 4096;
const HUGE_PAGE_BYTES = 2 * 2 ** 20;
/** Of WebAssembly's 4 GiB. Past this, pools give up their blocks, which may be of sizes that the stream has left. */
const CROWDED_BYTES = 3 * 2 ** 30;

/** A piece of WebAssembly memory. */
export interface Block {
  readonly address: number;
  readonly bytes: number;
  /** The free blocks of its purpose and size. */
  readonly pool: Block[];
}

/** Rounds up to one of four sizes an octave, so that pictures of changing size can share pools. */
function sizeClass(bytes: number): number {
  return bytes <= PAGE_BYTES ? PAGE_BYTES : alignUp(bytes, 1 << 29 - Math.clz32(bytes));
}

/**
 * Allocates in the shared memory, from the main thread only. Blocks are pooled by purpose as well as size: most
 * are reserved for the worst case and barely touched, and would all become resident if purposes took turns.
 */
export class Heap {
  readonly memory: WebAssembly.Memory = createMemory(STATIC_BYTES);
  /** Address space in blocks that are not free. Most of it is never touched. */
  bytesInUse: number = 0;
  readonly #gaps = new Gaps();
  readonly #pools = new Map<string, Map<number, Block[]>>();
  /** Growing makes a new buffer object each time; all are views of the same memory. */
  readonly #buffers = new WeakSet<ArrayBufferLike>();
  #buffer: ArrayBufferLike = this.memory.buffer;
  #top = STATIC_BYTES + OVERREAD_BYTES;
  /** What is left of the stretch of huge pages that large frames are cut from. */
  #dense = { next: 0, end: 0 };
  #firstDenseBytes: number | undefined;

  get pages(): number {
    return this.#buffer.byteLength / WASM_PAGE_BYTES;
  }

  /** @param isDense All of the block will be touched, so that huge pages waste nothing. */
  allocate(purpose: string, bytes: number, isDense = false): Block {
    // Huge pages make a size class's spare room resident too, and most streams keep their first size.
    const size = isDense && bytes === (this.#firstDenseBytes ??= bytes) ? alignUp(bytes, PAGE_BYTES) : sizeClass(bytes);
    const pool = this.#poolFor(purpose, size);
    this.bytesInUse += size;
    const reused = pool.pop();
    if (reused) return reused;
    const span = size + OVERREAD_BYTES;
    const address = this.#reclaim(span) ??
      (isDense && size >= HUGE_PAGE_BYTES / 2 ? this.#takeDense(span) : this.#take(span));
    return { address, bytes: size, pool };
  }

  free(block: Block): void {
    this.bytesInUse -= block.bytes;
    block.pool.push(block);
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

  #poolFor(purpose: string, size: number): Block[] {
    let sizes = this.#pools.get(purpose);
    if (!sizes) this.#pools.set(purpose, sizes = new Map());
    if (!sizes.has(size)) sizes.set(size, []);
    return sizes.get(size)!;
  }

  #reclaim(bytes: number): number | undefined {
    if (this.#top + bytes <= CROWDED_BYTES) return undefined;
    const address = this.#gaps.take(bytes);
    if (address !== undefined) return address;
    const blocks = [...this.#pools.values()].flatMap((sizes) => [...sizes.values()]).flatMap((pool) => pool.splice(0));
    this.#gaps.add(blocks.map(({ address, bytes }) => ({ address, bytes: bytes + OVERREAD_BYTES })));
    return this.#gaps.take(bytes);
  }

  #take(bytes: number): number {
    const address = this.#top;
    this.#growTo(address + bytes);
    this.#top += bytes;
    return address;
  }

  #takeDense(bytes: number): number {
    if (this.#dense.next + bytes > this.#dense.end) {
      const length = Math.max(1, Math.floor(GROWTH_BYTES / bytes)) * bytes;
      this.#top = alignUp(this.#top, WASM_PAGE_BYTES);
      const next = this.#take(length);
      this.#dense = { next, end: next + length };
      preferHugePages(this.bytes(next, length));
    }
    this.#dense.next += bytes;
    return this.#dense.next - bytes;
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

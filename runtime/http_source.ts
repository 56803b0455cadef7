/** Reads a URL by range requests, or as a plain download where the server ignores them. */

import { type ByteSource, seekableSource, streamSource } from "./byte_source.ts";
import { messageOf, PelpipeError } from "./errors.ts";

/** Requests grow while the reading goes straight on, and are small again after a jump. */
const BLOCK_BYTES = { first: 2 ** 14, largest: 2 ** 23 };
/** Tries that bring no byte, before giving up. */
const ATTEMPTS = 3;
const RETRY_DELAY_MS = 100;
const STALL_MS = 30_000;
const PARTIAL_CONTENT = 206;

function failure(reason: string, cause?: unknown): PelpipeError {
  return new PelpipeError("io", `cannot read it: ${reason}`, { cause });
}

function networkFailure(error: unknown): PelpipeError {
  if (error instanceof PelpipeError) return error;
  return failure(messageOf((error as Error)?.cause ?? error).split("\n")[0], error);
}

/** One request, which is given up when the server falls silent. */
class Transfer {
  readonly #abort = new AbortController();
  response!: Response;

  static async start(url: string | URL, range: string, signal?: AbortSignal): Promise<Transfer> {
    const transfer = new Transfer();
    const signals = AbortSignal.any([transfer.#abort.signal, ...signal ? [signal] : []]);
    const response = transfer.response = await transfer.#await(fetch(url, { headers: { range }, signal: signals }));
    if (response.ok) return transfer;
    await response.body?.cancel();
    if (response.status === 416 && range.startsWith("bytes=0-")) throw failure("it is empty");
    const reason = `the server answers ${response.status} ${response.statusText}`.trim();
    // Only a server's own trouble may pass.
    throw response.status < 500 ? failure(reason) : new Error(reason);
  }

  /** Where the body starts in the file, and the file's size. */
  get range(): [number, number] | undefined {
    const match = /^bytes (\d+)-\d+\/(\d+)$/.exec(this.response.headers.get("content-range") ?? "");
    return this.response.status === PARTIAL_CONTENT && match ? [Number(match[1]), Number(match[2])] : undefined;
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    const body = this.response.body?.getReader();
    try {
      for (let next; body && !(next = await this.#await(body.read())).done;) yield next.value;
    } finally {
      await body?.cancel().catch(() => {});
    }
  }

  cancel(): void {
    this.#abort.abort();
  }

  #await<T>(waiting: Promise<T>): Promise<T> {
    const timer = setTimeout(() => this.#abort.abort(new Error("the server has stopped answering")), STALL_MS);
    return waiting.finally(() => clearTimeout(timer));
  }
}

async function retrying<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let tries = 1;; tries++) {
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof PelpipeError || tries === ATTEMPTS) throw networkFailure(error);
      await new Promise((resolve) => setTimeout(resolve, tries * RETRY_DELAY_MS));
    }
  }
}

function download(transfer: Transfer, signal?: AbortSignal): ByteSource {
  const source = streamSource(transfer.chunks(), signal);
  return {
    async read(into: Uint8Array): Promise<number> {
      try {
        return await source.read(into);
      } catch (error) {
        signal?.throwIfAborted();
        throw failure("the connection was lost, and the server cannot resume", error);
      }
    },
    close: () => transfer.cancel(),
  };
}

export async function httpSource(url: string | URL, signal?: AbortSignal): Promise<ByteSource> {
  const request = (start: number, bytes: number | ""): Promise<Transfer> =>
    Transfer.start(url, `bytes=${start}-${bytes && start + bytes - 1}`, signal);
  let opening: Transfer | undefined = await retrying(() => request(0, BLOCK_BYTES.first), signal);
  if (opening.response.status !== PARTIAL_CONTENT) return download(opening, signal);
  const size = opening.range?.[1];
  if (size === undefined) {
    // A browser may hide the header that gives the size.
    opening.cancel();
    return download(await retrying(() => request(0, ""), signal), signal);
  }
  const version = opening.response.headers.get("etag");
  let block = { start: 0, bytes: new Uint8Array(), wanted: 0 };

  /** What a dropped connection has brought is kept, and the next request starts after it. */
  const fetchBlock = async (start: number, wanted: number): Promise<typeof block> => {
    const transfer = (start === 0 && opening) || await request(start, wanted);
    if (transfer !== opening) opening?.cancel();
    opening = undefined;
    if (String(transfer.range) !== String([start, size]) || transfer.response.headers.get("etag") !== version) {
      transfer.cancel();
      throw failure("the file has changed on the server, or the server no longer sends ranges of it");
    }
    const bytes = new Uint8Array(wanted);
    let filled = 0;
    try {
      for await (const chunk of transfer.chunks()) {
        bytes.set(chunk.subarray(0, wanted - filled), filled);
        filled += chunk.length;
        if (filled > wanted) break;
      }
    } catch (error) {
      if (filled === 0) throw error;
    }
    if (filled === 0) throw new Error("the server sends no data");
    return { start, bytes: bytes.subarray(0, filled), wanted };
  };

  const readAt = async (into: Uint8Array, position: number): Promise<number> => {
    if (position >= size) return 0;
    const gap = position - (block.start + block.bytes.length);
    if (position < block.start || gap >= 0) {
      const grown = gap >= 0 && gap < block.wanted / 4 ? Math.ceil(1.5 * block.wanted) : 0;
      const wanted = Math.min(Math.max(BLOCK_BYTES.first, grown, into.length), BLOCK_BYTES.largest, size - position);
      block = await retrying(() => fetchBlock(position, wanted), signal);
    }
    const part = block.bytes.subarray(position - block.start, position - block.start + into.length);
    into.set(part);
    return part.length;
  };
  return seekableSource({ size, readAt }, () => opening?.cancel());
}

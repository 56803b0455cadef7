/** Where output bytes go. */

import { closeSync, openSync, realpathSync, renameSync, type Stats, statSync, writeSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { concatBytes } from "./bytes.ts";
import { blocking, errorCode, ioError } from "./system_error.ts";

/** Pieces smaller than this are joined, to save system calls. */
const SMALL_PIECE_BYTES = 16384;

export interface ByteSink {
  /** Blocks until all is written, which is what holds the pipeline back behind a slow reader. */
  write(pieces: readonly Uint8Array[]): void;
  /** Ends an output that is complete. */
  close(): void;
  /** Ends an output that a failure cut short. Returns where its start was left, if not under the name asked for. */
  abandon(): string | undefined;
}

function writePieces(fd: number, name: string, pieces: readonly Uint8Array[]): void {
  const writeAll = (bytes: Uint8Array): void => {
    for (let done = 0; done < bytes.length;) done += blocking(() => writeSync(fd, bytes, done, bytes.length - done));
  };
  const small: Uint8Array[] = [];
  try {
    for (const piece of pieces) {
      if (piece.length < SMALL_PIECE_BYTES) small.push(piece);
      else [concatBytes(small.splice(0)), piece].forEach(writeAll);
    }
    writeAll(concatBytes(small));
  } catch (error) {
    throw ioError(`write ${name}`, error);
  }
}

function standardSink(fd: number, name: string): ByteSink {
  return { write: (pieces) => writePieces(fd, name, pieces), close: () => {}, abandon: () => undefined };
}

export function stdoutSink(): ByteSink {
  return standardSink(1, "to standard output");
}

export function stderrSink(): ByteSink {
  return standardSink(2, "to standard error");
}

/**
 * A file that is created at the first write. If a file of that name exists, the new one grows beside it as
 * `NAME.partial.EXT` and takes its place only when complete, so a failed run destroys nothing.
 */
export class FileSink implements ByteSink {
  #fd: number | undefined;
  #replacing: { partial: string; target: string } | undefined;

  constructor(private readonly path: string) {}

  write(pieces: readonly Uint8Array[]): void {
    writePieces(this.#fd ??= this.#open(), this.path, pieces);
  }

  close(): void {
    try {
      closeSync(this.#fd ?? this.#open());
      this.#fd = undefined;
      if (this.#replacing) renameSync(this.#replacing.partial, this.#replacing.target);
    } catch (error) {
      throw ioError(`write ${this.path}`, error);
    }
  }

  abandon(): string | undefined {
    if (this.#fd !== undefined) closeSync(this.#fd);
    this.#fd = undefined;
    return this.#replacing?.partial;
  }

  #open(): number {
    try {
      const existing = statSync(this.path, { throwIfNoEntry: false });
      return existing?.isFile() && existing.size > 0 ? this.#openBeside(existing) : openSync(this.path, "w");
    } catch (error) {
      throw ioError(`write ${this.path}`, error);
    }
  }

  #openBeside(existing: Stats): number {
    const target = realpathSync(this.path);
    closeSync(openSync(target, "r+")); // A file that may not be written may not be replaced either.
    const extension = extname(target);
    for (let attempt = 1;; attempt++) {
      const name = `${basename(target, extension)}.partial${attempt > 1 ? attempt : ""}${extension}`;
      const partial = join(dirname(target), name);
      try {
        const fd = openSync(partial, "wx", existing.mode);
        this.#replacing = { partial, target };
        return fd;
      } catch (error) {
        if (errorCode(error) !== "EEXIST") throw error;
      }
    }
  }
}

/** Writes a whole file, replacing an older one only once the new one is complete. */
export function writeWholeFile(path: string, content: Uint8Array | string): void {
  const sink = new FileSink(path);
  try {
    sink.write([typeof content === "string" ? new TextEncoder().encode(content) : content]);
    sink.close();
  } catch (error) {
    sink.abandon();
    throw error;
  }
}

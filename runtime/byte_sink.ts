/** Where output bytes go. */

import type { Stats } from "node:fs";
import { concatBytes } from "./bytes.ts";
import { type Descriptor, openDescriptor, standardDescriptor } from "./descriptors.ts";
import { kindOf } from "./files.ts";
import { nodeFs, nodeModule } from "./process.ts";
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

function writePieces(to: Descriptor, name: string, pieces: readonly Uint8Array[]): void {
  const writeAll = (bytes: Uint8Array): void => {
    for (let done = 0; done < bytes.length;) done += blocking(() => to.writeSync(bytes.subarray(done)));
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

function standardSink(fd: 1 | 2, name: string): ByteSink {
  const to = standardDescriptor(fd);
  return { write: (pieces) => writePieces(to, name, pieces), close: () => {}, abandon: () => undefined };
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
  #file: Descriptor | undefined;
  #replacing: { partial: string; target: string } | undefined;

  constructor(private readonly path: string) {}

  write(pieces: readonly Uint8Array[]): void {
    writePieces(this.#file ??= this.#open(), this.path, pieces);
  }

  close(): void {
    try {
      (this.#file ?? this.#open()).close();
      this.#file = undefined;
      if (this.#replacing) nodeFs().renameSync(this.#replacing.partial, this.#replacing.target);
    } catch (error) {
      throw ioError(`write ${this.path}`, error);
    }
  }

  abandon(): string | undefined {
    this.#file?.close();
    this.#file = undefined;
    return this.#replacing?.partial;
  }

  #open(): Descriptor {
    try {
      const existing = kindOf(this.path) === "file" ? nodeFs().statSync(this.path) : undefined;
      return existing?.size ? this.#openBeside(existing) : openDescriptor(this.path);
    } catch (error) {
      throw ioError(`write ${this.path}`, error);
    }
  }

  #openBeside(existing: Stats): Descriptor {
    const { closeSync, openSync, realpathSync } = nodeFs();
    const { basename, dirname, extname, join } = nodeModule("node:path");
    const target = realpathSync(this.path);
    closeSync(openSync(target, "r+")); // A file that may not be written may not be replaced either.
    const extension = extname(target);
    for (let attempt = 1;; attempt++) {
      const name = `${basename(target, extension)}.partial${attempt > 1 ? attempt : ""}${extension}`;
      const partial = join(dirname(target), name);
      try {
        const file = openDescriptor(partial, existing.mode);
        this.#replacing = { partial, target };
        return file;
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

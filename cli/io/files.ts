/** Files as the command line names them, where `-` is standard input or output. */

import type { BigIntStats } from "node:fs";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { type ByteSink, FileSink, stdoutSink } from "../../runtime/byte_sink.ts";
import { stdinSource } from "../../runtime/byte_source.ts";
import { namedSource } from "../../runtime/named_source.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { kindOf } from "../../runtime/files.ts";
import { widenPipe } from "../../runtime/linux_hints.ts";
import { nodeFs } from "../../runtime/process.ts";
import { isTerminal } from "./terminal.ts";

/** An input file, and the name that its errors carry. */
export class InputFile {
  readonly name: string;
  readonly reader: ByteReader;

  constructor(readonly path: string) {
    this.name = path === "-" ? "standard input" : path;
    if (path === "-" && isTerminal("stdin")) {
      throw new PelpipeError("usage", "there is no input: name a file, or pipe one in (see --help)");
    }
    try {
      this.reader = new ByteReader(path === "-" ? stdinSource() : namedSource(path));
    } catch (error) {
      throw this.blame(error);
    }
  }

  /** How much has been read, from 0 to 1; undefined for a pipe. */
  get fractionRead(): number | undefined {
    const { seekable } = this.reader.source;
    return seekable && this.reader.position / seekable.size;
  }

  /** Puts the file's name before an error's message. */
  blame(error: unknown): unknown {
    if (!(error instanceof PelpipeError)) return error;
    return new PelpipeError(error.kind, `${this.name}: ${error.message}`, { cause: error.cause });
  }

  /** Awaits something that reads the file, and blames the file if that fails. */
  guard<T>(reading: Promise<T>): Promise<T> {
    return reading.catch((error) => Promise.reject(this.blame(error)));
  }

  /** Iterates something that reads the file. Errors of the loop's body are not the file's, and are left alone. */
  async *guardEach<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    try {
      yield* items;
    } catch (error) {
      throw this.blame(error);
    }
  }
}

function statOf(path: string, standardDescriptor: number): BigIntStats | undefined {
  const { fstatSync, statSync } = nodeFs();
  try {
    return path === "-" ? fstatSync(standardDescriptor, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** On overlayfs and Windows, inode numbers can exceed 2^53. Deno rounds those, so more must agree for them. */
export function isSameFile(a: BigIntStats, b: BigIntStats): boolean {
  const isExact = a.ino !== null && a.ino <= Number.MAX_SAFE_INTEGER;
  const facts = isExact
    ? ["dev", "ino"] as const
    : ["dev", "ino", "size", "birthtimeMs", "mtimeMs", "ctimeMs"] as const;
  return facts.every((fact) => a[fact] === b[fact]);
}

/** Refuses an output that is one of the inputs, by any name or through a redirection. */
export function refuseOverwrite(output: string, inputs: readonly string[]): void {
  if (output !== "-" && kindOf(output) === "missing") return;
  const target = statOf(output, 1);
  if (!target?.isFile()) return;
  for (const source of inputs.map((input) => statOf(input, 0))) {
    if (!source || !isSameFile(source, target)) continue;
    throw new PelpipeError("usage", `${output === "-" ? "standard output" : output} is both the input and the output`);
  }
}

/** Opens an output, which is not created before the first write. */
export function openSink(path: string, inputs: readonly string[], content: "binary" | "text" = "binary"): ByteSink {
  refuseOverwrite(path, inputs);
  if (path !== "-") return new FileSink(path);
  if (content === "binary" && isTerminal("stdout")) {
    throw new PelpipeError("usage", "binary data is not written to a terminal: use -o FILE or a pipe");
  }
  if (content === "binary") widenPipe(1);
  return stdoutSink();
}

/** Ends an output that `error` cut short, and adds to the error where its start was left. */
export function abandonOutput(output: Pick<ByteSink, "abandon">, error: unknown): unknown {
  const partial = output.abandon();
  if (partial === undefined || !(error instanceof PelpipeError)) return error;
  return new PelpipeError(error.kind, `${error.message}; the old output is kept, and the new one so far is ${partial}`);
}

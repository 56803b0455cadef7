import { concatBytes } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { InputFile } from "./files.ts";

const MAX_BYTES = 2 ** 24;

/** Reads a table or a list of settings whole. Its errors, and those of `parse`, name the file. */
export async function readSmallFile<T>(path: string, parse: (bytes: Uint8Array, name: string) => T): Promise<T> {
  const file = new InputFile(path), chunks: Uint8Array[] = [];
  try {
    for await (const chunk of file.reader.chunks()) {
      if (file.reader.position > MAX_BYTES) throw new PelpipeError("limit", "the file is over the limit of 16 MiB");
      chunks.push(chunk);
    }
    return parse(concatBytes(chunks), file.name);
  } catch (error) {
    throw file.blame(error);
  }
}

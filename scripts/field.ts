/**
 * Checks a folder of files with the quirks of real writers against its expected.tsv, each from a file and from a pipe.
 *
 *     deno run -A scripts/field.ts FOLDER
 */

import { createHash } from "node:crypto";
import { createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { decode, PelpipeError, type Source } from "../mod.ts";
import { bytesOf } from "../runtime/bytes.ts";

const PIPE_CHUNK_BYTES = 1000;

async function outcomeOf(source: Source): Promise<{ status: number; md5s: string[]; message?: string }> {
  const md5s: string[] = [];
  try {
    for await (const { planes } of decode(source, { threads: 1, backend: "cpu", borrow: true })) {
      md5s.push(planes.reduce((hash, plane) => hash.update(bytesOf(plane)), createHash("md5")).digest("hex"));
    }
    return { status: 0, md5s };
  } catch (error) {
    if (!(error instanceof PelpipeError)) throw error;
    return { status: error.kind === "damaged" ? 1 : 3, md5s, message: error.message };
  }
}

const [folder] = process.argv.slice(2);
const rows = readFileSync(join(folder, "expected.tsv"), "utf8").split("\n").filter(Boolean).slice(1);
let failures = 0;
for (const [file, wantedStatus, part, list = ""] of rows.map((row) => row.split("\t"))) {
  const path = join(folder, file);
  const wanted = list.split(" ").filter(Boolean);
  const sources = { file: path, pipe: createReadStream(path, { highWaterMark: PIPE_CHUNK_BYTES }) };
  for (const [way, source] of Object.entries(sources)) {
    const { status, md5s, message } = await outcomeOf(source);
    const compared = part === "all"
      ? md5s
      : part === "head"
      ? md5s.slice(0, wanted.length)
      : md5s.slice(-wanted.length);
    const isStatusRight = wantedStatus === "any" || (wantedStatus === "not 0" ? status > 0 : status === +wantedStatus);
    if (isStatusRight && String(compared) === String(wanted)) continue;
    failures++;
    console.log(
      `failed ${file} from a ${way}: status ${status}, ${md5s.length} frames${message ? `: ${message}` : ""}`,
    );
  }
}
console.log(`${2 * rows.length - failures} passed, ${failures} failed`);
process.exit(failures > 0 || rows.length === 0 ? 1 : 0);

/** Encoders that are other programs: the file that names their commands, and running one. */

import type { Frame } from "../../codecs/common/frame.ts";
import { Y4mEncoder } from "../../pipeline/pictures/y4m.ts";
import { FileSink } from "../../runtime/byte_sink.ts";
import { startsWithText } from "../../runtime/bytes.ts";
import { messageOf, PelpipeError } from "../../runtime/errors.ts";
import { joinPath, listFolder, makeFolder, readIfPresent, removeTree } from "../../runtime/folders.ts";
import { runProgram } from "../../runtime/programs.ts";

const PLACEHOLDERS = ["{input}", "{output}", "{qp}"];
const PLACEHOLDER = /\{[a-z]+\}/gi;
const IVF_FRAME_HEADER_BYTES = 12;

/** Reads a JSON object of commands, each an array of words, by name. */
export function parseCommands(text: string): Record<string, string[]> {
  const refuse = (problem: string): PelpipeError => new PelpipeError("usage", problem);
  let commands: unknown;
  try {
    commands = JSON.parse(text);
  } catch (error) {
    throw refuse(`it is not JSON: ${messageOf(error)}`);
  }
  if (!commands || typeof commands !== "object" || Array.isArray(commands) || Object.keys(commands).length === 0) {
    throw refuse("it must be an object with a command for each name");
  }
  for (const [name, words] of Object.entries(commands)) {
    // JSON puts names that are whole numbers first, which would change the anchor.
    if (!/^[^,\p{Cc}]+$/u.test(name) || /^\d+$/.test(name)) {
      throw refuse(`the name ${JSON.stringify(name)} must be text without a comma, and not just a number`);
    }
    if (
      !Array.isArray(words) || !words[0] || !words.every((word) => typeof word === "string" && !word.includes("\0"))
    ) {
      throw refuse(`${name} must be an array of words, as no shell splits it`);
    }
    const used: string[] = words.join(" ").match(PLACEHOLDER) ?? [];
    const unknown = used.find((placeholder) => !PLACEHOLDERS.includes(placeholder));
    if (unknown) throw refuse(`${name} has ${unknown}, which is none of ${PLACEHOLDERS.join(", ")}`);
    const missing = PLACEHOLDERS.find((placeholder) => !used.includes(placeholder));
    if (missing) throw refuse(`${name} lacks ${missing}`);
  }
  return commands as Record<string, string[]>;
}

/** The size of a stream, less the headers if it is IVF. */
export function payloadBytes(stream: Uint8Array): number {
  if (!startsWithText(stream, "DKIF") || stream.length < 8) return stream.length;
  const view = new DataView(stream.buffer, stream.byteOffset, stream.length);
  let total = 0;
  for (let at = view.getUint16(6, true); at + IVF_FRAME_HEADER_BYTES <= stream.length; at += IVF_FRAME_HEADER_BYTES) {
    total += view.getUint32(at, true);
    at += view.getUint32(at, true);
  }
  return total;
}

/** @param folder Made for the encoder's files, and removed afterwards. */
export async function encodeWith(
  command: readonly string[],
  qp: number,
  frames: AsyncIterable<Frame>,
  folder: string,
): Promise<Uint8Array> {
  makeFolder(folder);
  const [input, output] = ["input.y4m", "output"].map((name) => joinPath(folder, name));
  const sink = new FileSink(input), y4m = new Y4mEncoder();
  try {
    for await (const frame of frames) sink.write(y4m.encode(frame));
    sink.close();
    const values = [input, output, `${qp}`];
    await runProgram(command.map((word) => word.replace(PLACEHOLDER, (name) => values[PLACEHOLDERS.indexOf(name)])));
    // The command may add an extension, by which many encoders choose a format.
    const written = listFolder(folder).filter((name) => name.startsWith("output"));
    const stream = written.length === 1 ? readIfPresent(joinPath(folder, written[0])) : undefined;
    if (!stream) {
      throw new PelpipeError("check", `${command[0]} wrote ${written.length} files at {output}, and not one`);
    }
    return stream;
  } catch (error) {
    sink.abandon();
    throw error;
  } finally {
    removeTree(folder);
  }
}

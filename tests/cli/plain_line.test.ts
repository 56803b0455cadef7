import * as fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { readPlainLine } from "../../cli/commands/decode/options.ts";
import { SHARED_OPTIONS } from "../../cli/options/shared.ts";
import { createProgram } from "../../cli/program.ts";

/** What commander makes of a command line; undefined if it runs nothing. */
function readByCommander(args) {
  const program = createProgram();
  let line;
  for (const command of [program, ...program.commands]) command.configureOutput({ writeOut() {}, outputError() {} });
  for (const command of program.commands) {
    command.action((input, options) => void (line = { command: command.name(), input, options }));
  }
  try {
    program.parse(args, { from: "user" });
  } catch (error) {
    assert.match(error.code, /^commander\./);
  }
  return line;
}

test("a command line that is read without commander means the same to commander", async () => {
  const flag = fc.constantFrom(...Object.values(SHARED_OPTIONS).flatMap(({ flags }) => flags.match(/(?<!\w)-[\w-]+/g)));
  const value = fc.constantFrom("2", "0", "-1", "-", "", "gpu", "sao=cpu", "null", "av1", "predict", "1:30", "<n>");
  const oddity = fc.constantFrom("--", "-h", "--version", "--threads=2", "-vo", "--md", "in.mp4");
  const piece = fc.oneof({ arbitrary: fc.tuple(flag, value), weight: 4 }, fc.tuple(flag), fc.tuple(oddity));
  const commands = fc.constantFrom("decode", "decode", "parse", "deblock", "grain", "inspect");
  const lines = await fc.sample(fc.tuple(commands, fc.array(piece, { maxLength: 3 })), { seed: 1, numRuns: 3000 });
  const plain = [...lines.map((line) => line.flat(2)), ["decode", "--md5", "--framemd5"]].filter(readPlainLine);
  assert.ok(plain.filter((args) => args.length > 3).length > 50);
  for (const args of plain) assert.deepEqual(readPlainLine(args), readByCommander(args), args.join(" "));
});

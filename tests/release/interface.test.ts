/** A program written against release 0.1.0 keeps working. */

import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { createProgram } from "../../cli/program.ts";
import { findings, PROBES } from "../../fixtures/release/probes.ts";
import { useLibrary } from "../../fixtures/release/program.ts";
import * as library from "../../mod.ts";
import { shell } from "../helpers/cli.ts";
import { fixturePath, withTempFolder } from "../helpers/files.ts";
import { readBytes } from "../helpers/streams.ts";

const RELEASE = JSON.parse(readFileSync(fixturePath("release", "interface.json"), "utf8"));

/** Fields may be added. One that was or is null has no type to hold it to. */
function assertKept(actual, released, label) {
  const mayLack = (path) => path.startsWith(".adapters.") && !process.env.PELPIPE_REQUIRE_GPU;
  const lost = Object.entries(released).filter(([path, value]) =>
    path in actual ? actual[path] !== value && value !== "any" && actual[path] !== "any" : !mayLack(path)
  );
  assert.deepEqual(lost.map(([path, value]) => `${path} was ${value} and is ${actual[path]}`), [], label);
}

test("every command, option and choice of the release is still there", () => {
  const { commands } = createProgram();
  const withoutValueName = (flags) => flags.replace(/<.*>/, "<>");
  for (const [name, options] of Object.entries(RELEASE.commands)) {
    const command = commands.find((command) => command.name() === name);
    assert.ok(command, name);
    for (const [flags, choices] of Object.entries(options)) {
      const option = command.options.find((option) => withoutValueName(option.flags) === withoutValueName(flags));
      assert.ok(option, `${name} ${flags}`);
      const isTaken = (choice) => option.argChoices?.includes(choice) ?? option.parseArg(choice) !== undefined;
      assert.deepEqual(choices.filter(isTaken), choices, `${name} ${flags}`);
    }
  }
});

test("the release's command lines give the same bytes, values and JSON fields", () =>
  withTempFolder((cwd) => {
    symlinkSync(fixturePath(), join(cwd, "fixtures"));
    assert.equal(PROBES.length, RELEASE.outputs.length);
    for (const [index, { script, keeps }] of PROBES.entries()) {
      const { status, bytes, stderr } = shell(script, [], { cwd });
      assert.equal(status, 0, `${script}\n${stderr}`);
      assertKept(findings(keeps, bytes), RELEASE.outputs[index], script);
    }
  }));

test("the library has every export of the release, and they give the same results", async () => {
  assert.deepEqual(RELEASE.exports.filter((name) => !(name in library)), []);
  const used = await useLibrary(readBytes(fixturePath("known", "vp9-pan-qp24.ivf")));
  assertKept(findings("values", JSON.stringify(used)), RELEASE.library);
});

import assert from "node:assert/strict";
import { existsSync, globSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { createProgram } from "../../cli/program.ts";
import { shellQuote } from "../../scripts/decode_modes.ts";
import { run, SCRIPT_RUNNER, shell } from "../helpers/cli.ts";
import { ROOT, withTempFolder } from "../helpers/files.ts";

const read = (file) => readFileSync(join(ROOT, file), "utf8");
const PAGES = ["README.md", ...globSync("docs/*.md", { cwd: ROOT })];

for (const file of [...PAGES, "pipeline/decode.ts", "pipeline/video.ts"]) {
  const text = file.endsWith(".ts") ? read(file).replace(/^ \* ?/gm, "") : read(file);
  const examples = [...text.matchAll(/```ts\n([^]*?)```/g)].map(([, code]) => code).filter((c) =>
    c.includes('"pelpipe"')
  );
  examples.forEach((code, index) => {
    test(`example ${index + 1} of ${file} runs`, () =>
      withTempFolder((folder) => {
        for (const name of ["fixtures", "examples"]) symlinkSync(join(ROOT, name), join(folder, name));
        writeFileSync(join(folder, "example.ts"), code.replace('"pelpipe"', JSON.stringify(join(ROOT, "mod.ts"))));
        const { status, stderr } = run([...SCRIPT_RUNNER, "example.ts"], { cwd: folder });
        assert.equal(status, 0, stderr);
      }));
  });
}

for (const page of PAGES) {
  const scripts = [...read(page).matchAll(/```sh\n(pelpipe [^]*?)```/g)].map(([, script]) => script)
    .filter((script) => script.includes(" fixtures/"));
  if (scripts.length === 0) continue;
  test(`the commands of ${page} that use the bundled files run`, () =>
    withTempFolder((folder) => {
      for (const name of ["fixtures", "examples"]) symlinkSync(join(ROOT, name), join(folder, name));
      const script = scripts.join("").replaceAll("deno run -A ", `${SCRIPT_RUNNER.map(shellQuote).join(" ")} `);
      const { status, stderr } = shell(`set -e\n${script}`, [], { cwd: folder });
      assert.equal(status, 0, stderr);
    }));
}

test("every link in the docs leads to a file, and the README lists every page", () => {
  for (const page of PAGES) {
    for (const [, target] of read(page).matchAll(/\]\((?!https?:)([^)#]+)/g)) {
      assert.ok(existsSync(join(ROOT, dirname(page), target)), `${page} links to ${target}`);
    }
  }
  assert.deepEqual(PAGES.slice(1).filter((page) => !read("README.md").includes(`(${page})`)), []);
});

test("the docs mention every command and option", () => {
  const docs = PAGES.map(read).join("\n");
  const words = createProgram().commands.flatMap((
    command,
  ) => [command.name(), ...command.options.filter((o) => !o.hidden).map((o) => o.long)]);
  assert.deepEqual(words.filter((word) => !docs.includes(word)), []);
});

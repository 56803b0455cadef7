/** Checks formatting and lints everything, and type-checks the source. Kernels are left to `asc`, their compiler. */

import $ from "dax";
import { globSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const sources = globSync(["*.ts", "{cli,analysis,pipeline,gpu,codecs,runtime,scripts,examples,fixtures}/**/*.ts"], {
  cwd: root,
})
  .filter((file) => !/[\\/]kernels[\\/]/.test(file));

for (
  const args of [["fmt", "--check"], ["lint"], ["check", "--quiet", ...sources], ["check", "--quiet", "web/main.ts"]]
) {
  const { code } = await $`${Deno.execPath()} ${args}`.cwd(root).noThrow();
  if (code !== 0) Deno.exit(code);
}

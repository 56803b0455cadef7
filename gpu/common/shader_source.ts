/** Assembles the WGSL of a shader. */

import * as descriptors from "../../codecs/common/kernels/descriptors.ts";
import * as workLists from "../../codecs/common/kernels/work_list_layout.ts";
import { readAsset } from "../../runtime/assets.ts";
import type { Shader } from "./codec.ts";
import * as layout from "./layout.ts";

export function shaderSource(shader: Shader, sampleBytes: number): string {
  const files = ["common/common.wgsl", ...shader.files].map((file) =>
    new TextDecoder().decode(readAsset(`gpu/${file}`))
  );
  const body = files.join("\n");
  const usedNames = new Set(body.match(/\b[A-Z]\w*/g));
  const constants = Object.assign(
    { SAMPLE_BYTES: sampleBytes },
    descriptors,
    workLists,
    layout,
    ...shader.constants ?? [],
  );
  const lines = Object.entries(constants)
    .filter(([name]) => usedNames.has(name))
    .map(([name, value]) => `const ${name} = ${value};`);
  let start = 0;
  for (const [name, table] of Object.entries(shader.tables ?? {})) {
    lines.push(`fn ${name}(index: i32) -> i32 { return constant_tables[${start} + index]; }`);
    start += table.length;
  }
  return `${body}\n${lines.join("\n")}\n`;
}

/** What the source expects in `constant_tables`. */
export function tableWords(shader: Shader): Int32Array<ArrayBuffer> {
  return Int32Array.from(Object.values(shader.tables ?? {}).flatMap((table) => Array.from(table)));
}

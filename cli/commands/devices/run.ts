/** The work of `devices`. */

import { cpus } from "node:os";
import { type AdapterSummary, listAdapters } from "../../../gpu/common/adapter.ts";
import { messageOf } from "../../../runtime/errors.ts";
import { coreCount } from "../../../runtime/threads.ts";
import { print, printable } from "../../io/terminal.ts";

const WASM_HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
/** For each feature that the kernels need, a section that only a runtime with it accepts. */
const WASM_PROBES = {
  // A function type that returns v128.
  simd: [1, 5, 1, 0x60, 0, 1, 0x7b],
  // A shared memory of one page.
  threads: [5, 4, 1, 3, 1, 1],
};

function adapterLine({ name, software, timestamps, maxBindingBytes }: AdapterSummary, index: number): string {
  const facts = [
    software ? "software (only for --backend gpu)" : "hardware",
    `buffers up to ${Math.round(maxBindingBytes / 2 ** 20)} MiB`,
    timestamps ? "timestamps" : "no timestamps",
    ...index === 0 ? [] : ["not used"],
  ];
  return `gpu  ${printable(name)}: ${facts.join(", ")}`;
}

export async function runDevices({ json }: { json?: boolean }): Promise<void> {
  const features = Object.entries(WASM_PROBES)
    .filter(([, section]) => WebAssembly.validate(Uint8Array.from([...WASM_HEADER, ...section])))
    .map(([name]) => name);
  const cpu = { name: cpus()[0]?.model.trim() || "unknown processor", cores: coreCount(), wasm_features: features };
  let problem: string | null = null;
  const adapters = await listAdapters().catch((error): AdapterSummary[] => {
    problem = messageOf(error);
    return [];
  });
  if (json) {
    const listed = adapters.map(({ maxBindingBytes, ...rest }) => ({ ...rest, max_buffer_bytes: maxBindingBytes }));
    return print(`${JSON.stringify({ cpu, adapters: listed, gpu_problem: problem }, null, 2)}\n`);
  }
  const lines = [
    `cpu  ${printable(cpu.name)}: ${cpu.cores} cores, WebAssembly with ${features.join(" and ") || "no extensions"}`,
    ...problem ? [`gpu  none: ${problem}`] : adapters.map(adapterLine),
  ];
  print(`${lines.join("\n")}\n`);
}

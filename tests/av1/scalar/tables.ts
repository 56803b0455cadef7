/** The standard's tables. They are taken from the kernels' source; the conformance streams vouch for them. */

import { readFileSync } from "node:fs";

export function table(file, name) {
  const source = readFileSync(new URL(`../../../codecs/av1/kernels/tables/${file}.ts`, import.meta.url), "utf8");
  return source.match(new RegExp(`${name} = memory.data<\\w+>\\(\\[([^\\]]*)`))[1].match(/-?\d+/g).map(Number);
}

export const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);

export function sum(count, term) {
  let total = 0;
  for (let i = 0; i < count; i++) total += term(i);
  return total;
}

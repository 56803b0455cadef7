import { test } from "node:test";
import { gpuTest } from "../helpers/gpu.ts";

/** Two tests, whose `body` is given "cpu" and "gpu". */
export function testBothBackends(name, body) {
  test(`${name}, on the CPU`, () => body("cpu"));
  gpuTest(`${name}, on the GPU`, () => body("gpu"));
}

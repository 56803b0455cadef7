import process from "node:process";
import { test } from "node:test";
import { Gpu } from "../../gpu/common/device.ts";

const problem = await Gpu.shared().then(() => undefined, (error) => error.message);

/** A test that needs an adapter. Without one it is skipped, or fails if PELPIPE_REQUIRE_GPU is set, as in CI. */
export function gpuTest(name, body, timeout = 120_000) {
  if (problem === undefined) return test(name, { timeout }, body);
  if (!process.env.PELPIPE_REQUIRE_GPU) return test(`${name} (skipped: ${problem})`, { skip: true }, () => {});
  test(name, () => {
    throw new Error(`PELPIPE_REQUIRE_GPU is set, but ${problem}`);
  });
}

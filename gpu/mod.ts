/** The table of codecs that have GPU stages, by `Codec.name`. Each is loaded on first use. */

import type { Codec } from "../codecs/common/codec.ts";
import { prepareAssets } from "../runtime/assets.ts";
import { PelpipeError } from "../runtime/errors.ts";
import type { GpuCodec } from "./common/codec.ts";

export const GPU_CODECS: Readonly<Record<string, () => Promise<{ gpuCodec: GpuCodec }>>> = {
  hevc: () => import("./hevc/mod.ts"),
  vp9: () => import("./vp9/mod.ts"),
  h264: () => import("./h264/mod.ts"),
  av1: () => import("./av1/mod.ts"),
};

export async function loadGpuCodec(codec: Codec): Promise<GpuCodec> {
  const load = GPU_CODECS[codec.name];
  if (!load) throw new PelpipeError("gpu", `${codec.title} has no GPU stages`);
  await prepareAssets("gpu/common/", `gpu/${codec.name}/`);
  return (await load()).gpuCodec;
}

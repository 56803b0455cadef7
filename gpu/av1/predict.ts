/** Motion compensation of the whole picture at once, then its residual, then all that reads the picture itself. */

import * as l from "../../codecs/av1/layout/work_lists.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { dispatchList, entriesOf } from "../common/work_lists.ts";
import { av1Shader } from "./shader.ts";

function av1Files(...names: string[]): string[] {
  return names.map((name) => `av1/${name}.wgsl`);
}

export const MOTION: Shader = av1Shader({
  phase: "motion",
  files: [
    "common/patch.wgsl",
    "common/block_batches.wgsl",
    ...av1Files("blocks", "interpolate", "warp", "wedge", "compound", "motion"),
  ],
  sections: ["blocks", "extras"],
});

export const ADD_RESIDUAL: Shader = av1Shader({
  phase: "motion",
  files: ["common/block_batches.wgsl", ...av1Files("transforms", "add_residual")],
  sections: ["transforms"],
});

export const COPY_BLOCK: Shader = av1Shader({
  phase: "intra",
  files: av1Files("blocks", "copy_block"),
  sections: ["blocks"],
});

export const INTRA: Shader = av1Shader({
  phase: "intra",
  files: av1Files("transforms", "wedge", "intra_edges", "intra_directional", "intra_modes", "intra"),
  sections: ["frame", "transforms", "extras"],
});

export function predict(picture: GpuPicture): void {
  dispatchList(picture, MOTION, l.LIST_INTER_BLOCKS);
  dispatchList(picture, ADD_RESIDUAL, l.LIST_INTER_RESIDUALS);
  const copies = entriesOf(picture, l.LIST_COPIES), intra = entriesOf(picture, l.LIST_INTRA);
  for (let step = 0; step < Math.max(copies.length, intra.length); step++) {
    for (const [shader, steps] of [[COPY_BLOCK, copies], [INTRA, intra]] as const) {
      const [at, items] = steps[step] ?? [0, 0];
      picture.dispatch(shader, items, [at]);
    }
  }
}

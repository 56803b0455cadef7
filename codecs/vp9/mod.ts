/** VP9, profiles 0 to 3, with a choice of deblocking filters. */

import type { Codec } from "../common/codec.ts";
import { HYBRID_STAGES } from "../common/stages.ts";
import { LOOP_FILTERS } from "./headers/loop_filters.ts";
import * as s from "./layout/setup.ts";
import { Vp9Parser } from "./parser.ts";
import { passes } from "./passes.ts";
import { SECTIONS } from "./pictures/sections.ts";

export const codec: Codec = {
  name: "vp9",
  title: "VP9",
  stages: HYBRID_STAGES,
  passes,
  sections: SECTIONS,
  filters: LOOP_FILTERS,
  scalesReferences: true,
  reorders: false,
  faults: {
    [s.FAULT_COMPRESSED_HEADER]: "the compressed header is damaged",
    [s.FAULT_TILE_START]: "a tile is missing or starts wrongly",
    [s.FAULT_TILE_SHORT]: "a tile's data ends before its last block",
    [s.FAULT_TILE_LONG]: "a tile's data goes on after its last block",
    [s.FAULT_LOST_REFERENCE]: "a reference picture is missing",
    [s.FAULT_SKIPPED_SMALL_BLOCK]: "a block under 8x8 is in a skipped segment",
  },
  createParser: (options) => new Vp9Parser(options),
  loadBlockReader: () => import("./blocks.ts"),
};

/** AV1, profiles 0 to 2. */

import type { Codec } from "../common/codec.ts";
import * as s from "./layout/setup.ts";
import { Av1Parser } from "./parser.ts";
import { passes } from "./passes.ts";
import { SECTIONS } from "./pictures/sections.ts";
import { STAGES } from "./stages.ts";

export const codec: Codec = {
  name: "av1",
  title: "AV1",
  stages: STAGES,
  passes,
  sections: SECTIONS,
  filters: ["av1"],
  scalesReferences: true,
  reorders: false,
  faults: {
    [s.FAULT_TILE_MISSING]: "a tile is missing",
    [s.FAULT_TILE_SHORT]: "a tile's data ends before its last block",
    [s.FAULT_TILE_LONG]: "a tile's data does not end with its last block",
    [s.FAULT_LOST_REFERENCE]: "a reference picture is missing",
    [s.FAULT_BLOCK_SHAPE]: "a block has a shape that 4:2:2 does not allow",
    [s.FAULT_BLOCK_COPY]: "a block is copied from a part of the picture that is not decoded",
  },
  createParser: (options) => new Av1Parser(options),
  loadBlockReader: () => import("./blocks.ts"),
};

/** HEVC (ITU-T H.265): versions 1 and 2 of the standard, single layer, up to 12 bits. */

import { type Codec, RESIDUAL_SECTION, WORK_LISTS_SECTION } from "../common/codec.ts";
import { NalParser } from "../common/nal/nal_parser.ts";
import * as syntax from "./layout/syntax.ts";
import { HevcConsumer } from "./parser.ts";
import { passes } from "./passes.ts";
import { STAGES } from "./stages.ts";

export const codec: Codec = {
  name: "hevc",
  title: "HEVC",
  stages: STAGES,
  passes,
  // In the order of layout/sections.ts.
  sections: [
    { name: "parameters", lastReader: "sao" },
    { name: "slices", lastReader: "sao" },
    { name: "weights", lastReader: "predict" },
    { name: "scaling", lastReader: "dit" },
    { name: "ctus", lastReader: "sao" },
    { name: "blocks", lastReader: "deblock" },
    { name: "units", lastReader: "sao" },
    { name: "transforms", lastReader: "predict" },
    { name: "coefficients", lastReader: "dit" },
    { name: RESIDUAL_SECTION, writer: "dit", lastReader: "predict" },
    { name: "syntax", lastReader: "parse" },
    { name: "segments", lastReader: "parse" },
    { name: "slice data", lastReader: "parse" },
    { name: "parser state", lastReader: "parse" },
    { name: "stretches", lastReader: "parse" },
    { name: WORK_LISTS_SECTION, lastReader: "parse" },
  ],
  filters: ["hevc"],
  scalesReferences: false,
  reorders: true,
  faults: {
    [syntax.FAULT_MISSING_SLICE]: "a slice is missing or ends early",
    [syntax.FAULT_DATA_CUT_SHORT]: "slice data is cut short",
    [syntax.FAULT_OUT_OF_RANGE]: "slice data holds a value that is out of range",
    [syntax.FAULT_SLICE_OVERRUN]: "slice data does not end where it should",
  },
  createParser: (options) => new NalParser(new HevcConsumer(), options),
  loadBlockReader: () => import("./blocks.ts"),
};

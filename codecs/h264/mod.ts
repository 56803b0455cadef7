/** H.264 (ITU-T H.264, ISO/IEC 14496-10). Clause and table numbers in this folder are that standard's. */

import { type Codec, RESIDUAL_SECTION, WORK_LISTS_SECTION } from "../common/codec.ts";
import { NalParser } from "../common/nal/nal_parser.ts";
import { HYBRID_STAGES } from "../common/stages.ts";
import * as x from "./layout/syntax.ts";
import { H264Consumer } from "./parser.ts";
import { passes } from "./passes.ts";

export const codec: Codec = {
  name: "h264",
  title: "H.264",
  stages: HYBRID_STAGES,
  passes,
  // In the order of layout/sections.ts. What describes the blocks stays to the end, for `inspect`.
  sections: [
    { name: "parameters", lastReader: "sao" },
    { name: "slices", lastReader: "sao" },
    { name: "references", lastReader: "sao" },
    { name: "scaling", lastReader: "dit" },
    { name: "macroblocks", lastReader: "sao" },
    { name: "vectors", lastReader: "sao" },
    { name: "coefficients", lastReader: "dit" },
    { name: RESIDUAL_SECTION, writer: "dit", lastReader: "predict" },
    { name: "edges", lastReader: "deblock" },
    { name: "syntax", lastReader: "parse" },
    { name: "slice data", lastReader: "parse" },
    { name: "parser state", lastReader: "parse" },
    { name: "stretches", lastReader: "parse" },
    { name: WORK_LISTS_SECTION, lastReader: "parse" },
  ],
  filters: ["h264"],
  scalesReferences: false,
  reorders: true,
  faults: {
    [x.FAULT_MISSING_SLICE]: "a slice is missing or ends early",
    [x.FAULT_SYNTAX]: "a slice has an invalid macroblock",
    [x.FAULT_CUT_SHORT]: "a slice is cut short",
    [x.FAULT_MISSING_REFERENCE]: "a reference picture is missing",
    [x.FAULT_INTRA_MODE]: "a macroblock is predicted from neighbours that it lacks",
    [x.FAULT_SLICE_TOO_LONG]: "a slice runs past its last macroblock",
  },
  createParser: (options) => new NalParser(new H264Consumer(options), options),
  loadBlockReader: () => import("./blocks.ts"),
};

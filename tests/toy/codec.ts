/** A codec that shares no stage with any real one. A packet is a byte: what to add to each of two bands. */

import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import { inAnyOrder } from "../../codecs/common/passes.ts";

const formatOf = (width) => ({
  ...{ width, height: 16, chroma: "400", lumaDepth: 8, chromaDepth: 8 },
  crop: { left: 0, top: 0, width, height: 16 },
});

function createParser() {
  let id = 0;
  return {
    *push({ data }) {
      const header = {
        ...{ id, format: formatOf(8), resized: formatOf(16), presentation: DEFAULT_PRESENTATION, bandHeight: 8 },
        ...{ references: id > 0 ? [id - 1] : [], isReference: true },
        info: { type: "P", key: id === 0, order: id, bytes: 1, qp: 0, profile: "" },
      };
      yield { type: "coded", header, sections: { coded: data, steps: 2 }, carryBytes: 0, parseSources: [] };
      yield { type: "display", show: [id], keep: [id++] };
    },
    flush: () => [],
  };
}

export const codec = {
  name: "test-toy",
  title: "Toy",
  stages: [
    { name: "unpack", role: "entropy", summary: "split the byte" },
    { name: "paint", role: "prediction", summary: "add to the last frame" },
    { name: "brighten", role: "loop filter", summary: "add 20" },
    { name: "widen", role: "loop filter", summary: "double the width" },
    { name: "invert", role: "post filter", summary: "make a negative" },
  ],
  passes: {
    unpack: (context) => [{ kernel: "unpack", jobs: inAnyOrder(context) }],
    paint: (context) => [{ kernel: "paint", jobs: inAnyOrder(context), readsReferences: true }],
    brighten: (context) => [{ kernel: "brighten", jobs: inAnyOrder(context) }],
    widen: (context) => [{ kernel: "remake", jobs: inAnyOrder(context), newFrame: context.header.resized }],
    invert: (context) => [{ kernel: "remake", jobs: inAnyOrder(context, 255), newFrame: context.format }],
  },
  sections: [{ name: "coded", lastReader: "unpack" }, { name: "steps", lastReader: "paint" }],
  filters: ["toy"],
  scalesReferences: true,
  reorders: false,
  faults: {},
  createParser,
};

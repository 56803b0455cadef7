/** Reads the sections of a picture record, as docs/records-av1.md describes them. */

import * as l from "../../../codecs/av1/layout/control.ts";
import { PLANE_SECTIONS } from "../../../pipeline/engine/records.ts";
import { clip3, shiftsOf } from "../../vp9/scalar/planes.ts";
import { range } from "./tables.ts";

export const view = (Type, bytes, from = 0) =>
  new Type(bytes.buffer, bytes.byteOffset + from, (bytes.length - from) / Type.BYTES_PER_ELEMENT | 0);
export const bits = (word, from, count) => word >>> from & (1 << count) - 1;
export const frameWord = ({ sections }, index) => view(Int32Array, sections.frame)[index];

export function entriesOf(bytes, size) {
  return range(bytes.length / size).map((i) => bytes.subarray(size * i, size * (i + 1)));
}

/** `shown` reads the nearest sample that is shown. */
export function planesOf({ header: { format }, sections }) {
  return PLANE_SECTIONS.slice(0, format.chroma == 400 ? 1 : 3).map((name, index) => {
    const depth = format.lumaDepth, [subX, subY] = shiftsOf(format, index);
    const samples = view(depth === 8 ? Uint8Array : Uint16Array, sections[name]).slice();
    const width = format.width >> subX, height = format.height >> subY;
    const lastX = (format.crop.width - 1) >> subX, lastY = (format.crop.height - 1) >> subY;
    return {
      ...{ index, depth, subX, subY, width, height, lastX, lastY },
      get: (x, y) => samples[y * width + x],
      set: (x, y, value) => samples[y * width + x] = value,
      shown: (x, y) => samples[clip3(0, lastY, y) * width + clip3(0, lastX, x)],
      clip: (value) => clip3(0, (1 << depth) - 1, value),
    };
  });
}

export function transformsOf({ sections }) {
  return entriesOf(sections.transforms, l.TRANSFORM_BYTES).map((bytes) => {
    const words = view(Uint32Array, bytes), kind = words[l.TRANSFORM_KIND], prediction = words[l.TRANSFORM_PREDICTION];
    return {
      x: words[l.TRANSFORM_PLACE] & 0xffff,
      y: words[l.TRANSFORM_PLACE] >>> 16,
      plane: bits(kind, l.KIND_PLANE, 2),
      w: 4 << bits(kind, l.KIND_WIDTH, 3),
      h: 4 << bits(kind, l.KIND_HEIGHT, 3),
      rowType: bits(kind, l.KIND_ROW_TYPE, 2),
      columnType: bits(kind, l.KIND_COLUMN_TYPE, 2),
      isLossless: bits(kind, l.KIND_LOSSLESS, 1),
      quantiser: bits(kind, l.KIND_QUANTISER, 8),
      count: kind >>> l.KIND_COUNT,
      mode: prediction & 255,
      parameter: prediction << 16 >> 24,
      flags: bits(prediction, 16, 8),
      detail: words[l.TRANSFORM_DETAIL],
      firstCoefficient: words[l.TRANSFORM_FIRST_COEFFICIENT],
      firstResidual: words[l.TRANSFORM_FIRST_RESIDUAL],
    };
  });
}

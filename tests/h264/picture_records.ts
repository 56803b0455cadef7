/** Writes the pictures of random_picture.ts as the records that `parse` would make of them. */

import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import * as c from "../../codecs/h264/layout/coefficients.ts";
import * as e from "../../codecs/h264/layout/edges.ts";
import * as m from "../../codecs/h264/layout/macroblocks.ts";
import * as p from "../../codecs/h264/layout/parameters.ts";
import * as s from "../../codecs/h264/layout/slices.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { subsampling } from "../hevc/scalar/planes.ts";

const INTRA_TYPES = { 4: m.TYPE_INTRA_4X4, 8: m.TYPE_INTRA_8X8, 16: m.TYPE_INTRA_16X16 };
const WEIGHTINGS = { default: s.WEIGHTING_DEFAULT, explicit: s.WEIGHTING_EXPLICIT, implicit: s.WEIGHTING_IMPLICIT };
const FIRST_BLOCKS = [0, 2, 8, 10];

const bitIf = (condition, bit) => condition ? bit : 0;
const pack = (values, bits) => values.reduce((word, value, i) => word | (value & (1 << bits) - 1) << bits * i, 0);
const section = (words) => bytesOf(Int32Array.from(words));
const placeOf = (plane, x, y) => (4 * plane + 2 * (y >> 3) + (x >> 3)) << c.PLACE_BLOCK_SHIFT | (x & 7) << 3 | y & 7;

/** The 8x8 blocks that have a residual, as [plane, quadrant]. */
export function codedBlocks(format, { planes, bypass }) {
  return planes.flatMap(({ levels, dc }, plane) => {
    const [across, down] = subsampling(format, plane);
    const coded = [...levels.keys()].map((at) => placeOf(0, at & 15, at >> 4) >> c.PLACE_BLOCK_SHIFT);
    return (across === 1 ? [0, 1, 2, 3] : down === 1 ? [0, 2] : [0])
      .filter((quadrant) => bypass || dc.size > 0 || coded.includes(quadrant)).map((quadrant) => [plane, quadrant]);
  });
}

function coefficientWords({ planes }) {
  return planes.flatMap(({ levels, dc }, plane) => [
    ...[...levels].map(([at, level]) => level << c.LEVEL_SHIFT | placeOf(plane, at & 15, at >> 4)),
    ...[...dc].map(([index, level]) => level << c.LEVEL_SHIFT | c.PLACE_DC + 16 * plane + index),
  ]);
}

function writeIntra(words, { size, has, modes, chromaMode }) {
  words[m.MB_INFO] |= INTRA_TYPES[size] | chromaMode << m.MB_CHROMA_MODE_SHIFT |
    bitIf(has.left, m.HAS_LEFT | m.HAS_MIDDLE_LEFT) | bitIf(has.top, m.HAS_TOP) | bitIf(has.topLeft, m.HAS_TOP_LEFT) |
    bitIf(has.topRight, m.HAS_TOP_RIGHT);
  words.set([pack(modes.slice(0, 8), 4), pack(modes.slice(8), 4)], m.MB_INTRA_MODES);
}

function writeInter(words, { shape, quadrantShapes, motion }, vectorSets) {
  words[m.MB_INFO] |= shape << m.MB_SHAPE_SHIFT | pack(quadrantShapes, 2) << m.MB_QUADRANT_SHAPES_SHIFT;
  const set = [0, 1].flatMap((list) => {
    const used = motion.map((lists) => lists.find((one) => one.list === list));
    const vectors = used.map((one) => pack(one?.vector ?? [], 16));
    words[m.MB_REFERENCES + list] = pack(FIRST_BLOCKS.map((block) => used[block]?.index ?? -1), 8);
    words.set(FIRST_BLOCKS.map((block) => vectors[block]), m.MB_VECTORS + 4 * list);
    return vectors;
  });
  if (words[m.MB_INFO] & m.MB_SMALL_BLOCKS) words[m.MB_VECTORS] = vectorSets.push(set) - 1;
}

export function packStrengths(strengths) {
  const values = strengths.map((strength) => Math.min(strength, 3));
  return pack(values, 1) | pack(values.map((value) => value >> 1), 1) << e.STRENGTH_HIGH_SHIFT;
}

function edgeWords({ edges, qps, transform8x8, bypass }) {
  if (!edges) return Array(e.EDGES_WORDS).fill(0);
  // Inner edges of a lossless macroblock are left out, as they would change nothing.
  const vertical = packStrengths(edges.vertical) & (bypass ? e.STRENGTHS_LEFT : -1);
  const horizontal = packStrengths(edges.horizontal) & (bypass ? e.STRENGTHS_TOP : -1);
  const flags = bitIf(transform8x8, e.EDGES_TRANSFORM_8X8) | bitIf(edges.horizontal[0] === 4, e.EDGES_STRONG_TOP) |
    bitIf(bypass, e.EDGES_LOSSLESS);
  return [vertical, horizontal, pack(qps, 8) | flags, pack(edges.offsets, 8)];
}

function referenceWords({ picture, distance, isLongTerm, hasLuma, hasChroma, weights }) {
  const flags = bitIf(isLongTerm, s.REFERENCE_LONG_TERM) | bitIf(hasLuma, s.REFERENCE_WEIGHTS_LUMA) |
    bitIf(hasChroma, s.REFERENCE_WEIGHTS_CHROMA);
  return [picture | flags, distance, ...weights.map((pair) => pack(pair, 16)), picture];
}

function scalingBytes(matrices) {
  return Uint8Array.from({ length: c.SCALING_SET_BYTES }, (_, at) => {
    const matrix = at >> 6, size = matrix < 6 ? 4 : 8;
    return matrices[matrix][(at & 7) % size * size + (at >> 3 & 7) % size];
  });
}

function sections({ format, slice, scaling, macroblocks, isLossless }) {
  const coefficients = [], vectorSets = [];
  let residualBlocks = 0;
  const entries = macroblocks.flatMap((macroblock) => {
    const words = new Int32Array(m.MB_WORDS);
    const own = coefficientWords(macroblock), blocks = codedBlocks(format, macroblock);
    words[m.MB_INFO] = bitIf(macroblock.transform8x8, m.MB_TRANSFORM_8X8) | bitIf(macroblock.bypass, m.MB_BYPASS);
    words[m.MB_QPS] = pack(macroblock.qps, 8);
    words[m.MB_FIRST_COEFFICIENT] = coefficients.length;
    words[m.MB_CODED] = own.length << m.CODED_COUNT_SHIFT;
    for (const [plane, quadrant] of blocks) words[m.MB_CODED] |= 1 << 4 * plane + quadrant;
    words[m.MB_FIRST_RESIDUAL] = residualBlocks;
    if (macroblock.isPcm) words[m.MB_INFO] |= m.TYPE_PCM;
    else if (macroblock.size) writeIntra(words, macroblock);
    else writeInter(words, macroblock, vectorSets);
    coefficients.push(...own);
    residualBlocks += blocks.length;
    return [...words];
  });
  const lengths = slice.lists.map((list) => list.length);
  return {
    parameters: section([p.TOOL_DEBLOCKING | bitIf(isLossless, p.TOOL_LOSSLESS), residualBlocks]),
    slices: section([WEIGHTINGS[slice.weighting], ...slice.log2Denominators, 0, 0, ...lengths]),
    references: section(slice.lists.flat().flatMap(referenceWords)),
    scaling: scalingBytes(scaling),
    macroblocks: section(entries),
    vectors: section(vectorSets.flat()),
    coefficients: section(coefficients),
    edges: section(macroblocks.flatMap(edgeWords)),
  };
}

export function pictureRecord(picture, id, references) {
  const info = { type: "B", key: false, order: id, bytes: 0, qp: 0, profile: "" };
  const { format } = picture, bandHeight = 16 * p.BAND_MACROBLOCK_ROWS;
  const header = { id, format, presentation: DEFAULT_PRESENTATION, bandHeight, references, isReference: true, info };
  return { type: "picture", header, sections: sections(picture) };
}

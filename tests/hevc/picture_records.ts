/** Writes the pictures of random_picture.ts as the records that `parse` would make of them. */

import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import * as b from "../../codecs/hevc/layout/blocks.ts";
import * as c from "../../codecs/hevc/layout/ctus.ts";
import * as p from "../../codecs/hevc/layout/parameters.ts";
import * as s from "../../codecs/hevc/layout/slices.ts";
import * as t from "../../codecs/hevc/layout/transforms.ts";
import { bitIf } from "../../codecs/hevc/pictures/parameter_sections.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { forEachPosition } from "./scalar/planes.ts";

const KINDS = { dct: t.KIND_DCT, dst: t.KIND_DST, skip: t.KIND_SKIP, bypass: t.KIND_BYPASS, pcm: t.KIND_PCM };

const halves = (low, high) => (low & 0xffff) | (high << 16);
const section = (words) => bytesOf(Int32Array.from(words));

function blockWords({ x, y, width, height, qp, motion = [] }) {
  const vectors = [0, 0];
  let references = 0;
  for (const { list, refIdx, picture, vector } of motion) {
    vectors[list] = halves(...vector);
    references |= (picture + 1 | refIdx << b.REFERENCES_INDEX_SHIFT) << 8 * list;
  }
  return [
    halves(x, y),
    width | height << b.SHAPE_HEIGHT_SHIFT | (qp & 0xff) << b.SHAPE_QP_SHIFT,
    ...vectors,
    references,
  ];
}

function transformFlags({ plane, size, intra, kind, qp, usesScalingList, rdpcm, rotate, crossScale }) {
  return plane << t.FIELD_PLANE_SHIFT | (Math.log2(size) - 2) << t.FIELD_SIZE_SHIFT |
    KINDS[kind] << t.FIELD_KIND_SHIFT |
    bitIf(intra, t.FLAG_INTRA) | intra?.mode << t.FIELD_MODE_SHIFT | bitIf(intra?.corner, t.FLAG_CORNER_AVAILABLE) |
    bitIf(intra?.noBoundaryFilter, t.FLAG_NO_BOUNDARY_FILTER) | qp << t.FIELD_QP_SHIFT |
    bitIf(usesScalingList, t.FLAG_SCALING_LIST) | bitIf(rdpcm === "horizontal", t.FLAG_RDPCM_HORIZONTAL) |
    bitIf(rdpcm === "vertical", t.FLAG_RDPCM_VERTICAL) | bitIf(rotate, t.FLAG_ROTATE) |
    crossScale << t.FIELD_CROSS_SCALE_SHIFT;
}

function saoWords(sao) {
  if (!sao) return [0, 0];
  const mode = (sao.band === undefined ? c.SAO_EDGE : c.SAO_BAND) | (sao.band ?? sao.edgeClass) << c.SAO_CLASS_SHIFT;
  return [mode, new Int32Array(Int8Array.from(sao.offsets).buffer)[0]];
}

function unitWords(picture, blocks) {
  const indices = new Map(blocks.map((block, index) => [block, index]));
  const words = [];
  forEachPosition(picture.format.width / 4, picture.format.height / 4, (column, row) => {
    const { block, leaf } = picture.at(4 * column, 4 * row);
    const grids = b.UNIT_EDGES_32 | bitIf(leaf.size <= 16, b.UNIT_EDGES_16) | bitIf(leaf.size <= 8, b.UNIT_EDGES_8);
    words.push(
      indices.get(block) << b.UNIT_BLOCK_SHIFT | bitIf(!block.motion || leaf.isCoded, grids) |
        bitIf(!block.motion, b.UNIT_INTRA) | bitIf(block.isUnfiltered, b.UNIT_UNFILTERED),
    );
  });
  return words;
}

function sections(picture) {
  const blocks = [], ctus = [], transforms = [], coefficients = [];
  let residual = 0;
  for (const ctu of picture.ctus) {
    const lists = [blocks.length, ctu.blocks.length, transforms.length / t.TRANSFORM_WORDS, ctu.transforms.length];
    ctus.push(ctu.slice.index, ctu.tile, ...lists, ...[0, 1, 2].flatMap((plane) => saoWords(ctu.sao[plane])));
    blocks.push(...ctu.blocks);
    for (const block of ctu.transforms) {
      const own = [...block.coefficients ?? []].map((pair) => halves(...pair));
      const neighbours = halves(block.intra?.above, block.intra?.left);
      transforms.push(
        halves(block.x, block.y),
        transformFlags(block),
        neighbours,
        coefficients.length,
        own.length,
        residual,
      );
      coefficients.push(...own);
      if (block.kind) residual += block.size ** 2;
    }
  }
  const tables = picture.slices.flatMap(({ weights }) => weights ?? []);
  const tools = p.TOOL_UNFILTERED_BLOCKS | p.TOOL_SAO | p.TOOL_DEBLOCKING |
    bitIf(picture.strongSmoothing, p.TOOL_STRONG_INTRA_SMOOTHING) |
    bitIf(picture.smoothingDisabled, p.TOOL_INTRA_SMOOTHING_DISABLED) |
    bitIf(picture.filterAcrossTiles, p.TOOL_FILTER_ACROSS_TILES);
  return {
    parameters: section([Math.log2(picture.ctuSize), tools, ...picture.chromaQpOffsets]),
    slices: section(picture.slices.flatMap((slice) => [
      bitIf(slice.deblocks, s.SLICE_DEBLOCKS) | bitIf(slice.filterAcross, s.SLICE_FILTERS_ACROSS),
      slice.betaOffset,
      slice.tcOffset,
      tables.indexOf(slice.weights),
    ])),
    weights: section(
      tables.flatMap((table) => [...table.log2Denominators, ...table.entries.flat(2).map((entry) => halves(...entry))]),
    ),
    scaling: picture.scaling ?? new Uint8Array(),
    ctus: section(ctus),
    blocks: section(blocks.flatMap(blockWords)),
    units: section(unitWords(picture, blocks)),
    transforms: section(transforms),
    coefficients: section(coefficients),
  };
}

export function pictureRecord(picture, id, references) {
  const info = { type: "B", key: false, order: id, bytes: 0, qp: 0, profile: "" };
  const { format, ctuSize: bandHeight } = picture;
  const header = { id, format, presentation: DEFAULT_PRESENTATION, bandHeight, references, isReference: true, info };
  return { type: "picture", header, sections: sections(picture) };
}

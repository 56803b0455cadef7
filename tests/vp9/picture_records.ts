/** Writes the pictures of picture.ts as the records that `parse` would make of them, and runs stages on those. */

import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import * as l from "../../codecs/vp9/layout/control.ts";
import { PLANE_SECTIONS } from "../../pipeline/engine/records.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { planeSections, runStages } from "../helpers/picture_stages.ts";
import { transformSizeOf } from "./picture.ts";
import { planesOf, shiftsOf } from "./scalar/planes.ts";

/** By their numbers. */
export const INTRA_MODES = ["dc", "v", "h", "d45", "d135", "d117", "d153", "d207", "d63", "tm"];

const halves = (low, high) => (low & 0xffff) | (high << 16);
const unitsLog2 = (samples) => Math.log2(samples / 4);
const section = (words) => bytesOf(Int32Array.from(words));
const modeNumber = (name) => name ? INTRA_MODES.indexOf(name) : l.NOT_INTRA;

function blockWords(block, format) {
  const [first = -1, second = -1] = block.references ?? [];
  const modes = first + 1 << l.MODES_REFERENCE | second + 1 << l.MODES_SECOND_REFERENCE |
    (block.references ? l.NEWMV : modeNumber(block.modes[3])) << l.MODES_MODE | block.skip << l.MODES_SKIP |
    unitsLog2(block.transformSize) << l.MODES_TRANSFORM_SIZE |
    unitsLog2(transformSizeOf(block, shiftsOf(format, 1))) << l.MODES_CHROMA_TRANSFORM_SIZE |
    block.filter << l.MODES_INTERPOLATION | block.segment << l.MODES_SEGMENT | block.level << l.MODES_LEVEL |
    unitsLog2(block.width) << l.MODES_WIDTH | unitsLog2(block.height) << l.MODES_HEIGHT;
  const quarters = block.references
    ? block.vectors.flatMap(([one, other = [0, 0]]) => [halves(...one), halves(...other)])
    : block.modes.flatMap((mode) => [modeNumber(mode), modeNumber(block.chromaMode)]);
  return [halves(block.x / 8, block.y / 8), modes, ...quarters];
}

function transformKind(block) {
  const type = block.adstColumns * l.TYPE_ADST_COLUMNS | block.adstRows * l.TYPE_ADST_ROWS |
    block.isLossless * l.TYPE_LOSSLESS;
  const has = block.hasLeft * l.HAS_LEFT | block.hasAbove * l.HAS_ABOVE | block.hasAboveRight * l.HAS_ABOVE_RIGHT;
  return block.plane << l.KIND_PLANE | unitsLog2(block.size) << l.KIND_SIZE | type << l.KIND_TYPE |
    block.segment << l.KIND_SEGMENT | modeNumber(block.mode) << l.KIND_MODE | has << l.KIND_NEIGHBOURS |
    block.coefficients.length << l.KIND_COUNT;
}

function sectionsOf(picture) {
  const superblocks = [0, 0], blocks = [], transforms = [], coefficients = [];
  let residual = 0;
  for (const superblock of picture.superblocks) {
    for (const block of superblock.blocks) blocks.push(...blockWords(block, picture.format));
    for (const block of superblock.transforms) {
      transforms.push(halves(block.x, block.y), transformKind(block), coefficients.length, residual);
      for (const { row, column, level } of block.coefficients) {
        coefficients.push(row << l.COEFFICIENT_ROW | column << l.COEFFICIENT_COLUMN | level << l.COEFFICIENT_LEVEL);
      }
      if (block.coefficients.length > 0) residual += block.size ** 2;
    }
    superblocks.push(blocks.length / l.BLOCK_WORDS, transforms.length / l.TRANSFORM_WORDS);
  }
  const frame = new Int32Array(l.FRAME_SECTION_WORDS);
  frame[l.FRAME_FILTER_LEVEL] = picture.isUnfiltered ? 0 : 1;
  frame[l.FRAME_SHARPNESS] = picture.sharpness;
  frame.set(picture.steps.flat().map((steps) => halves(...steps)), l.FRAME_STEPS);
  const all = Object.entries({ frame, superblocks, blocks, transforms, coefficients });
  return Object.fromEntries(all.map(([name, words]) => [name, section(words)]));
}

export function pictureRecord(picture, id = 0, references = [-1, -1, -1]) {
  const info = { type: "P", key: false, order: id, bytes: 0, qp: 0, profile: "" }, { format } = picture;
  const header = {
    id,
    format,
    presentation: DEFAULT_PRESENTATION,
    bandHeight: 64,
    references,
    isReference: true,
    info,
  };
  return { type: "picture", header, sections: sectionsOf(picture) };
}

const samplesType = ({ lumaDepth }) => lumaDepth > 8 ? Uint16Array : Uint8Array;

export function planesIn({ header: { format }, sections }) {
  const planes = planesOf(format);
  planes.forEach(({ samples }, plane) =>
    samples.set(new (samplesType(format))(sections[PLANE_SECTIONS[plane]].buffer))
  );
  return planes;
}

/** What the `deblock` stage makes of `planes`. */
export async function deblocked(picture, planes, filter, backend) {
  const record = pictureRecord(picture);
  Object.assign(record.sections, planeSections(planes, picture.format));
  return planesIn(await runStages("vp9", ["parse", "dit", "predict"], ["deblock"], [record], { backend, filter }));
}

/** Checks control data from outside, so that no kernel or shader can leave its buffers or run for long. */

import * as d from "../../../common/kernels/descriptors.ts";
import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { bitField, isWithin, word, wordAt } from "../../../common/kernels/words.ts";
import * as b from "../../layout/blocks.ts";
import * as c from "../../layout/ctus.ts";
import * as p from "../../layout/parameters.ts";
import * as n from "../../layout/sections.ts";
import * as s from "../../layout/slices.ts";
import { blockAt, ctuAt, Picture, selectPicture, sliceAt } from "../current.ts";
import { areBlocksComplete, clearCoverage, placeBlock } from "./coverage.ts";
import { entryCount, isRangeWithin } from "./ranges.ts";
import { areCtuTransformsValid, findTransformListFault } from "./transforms.ts";

function areParametersValid(picture: usize): bool {
  if (sectionBytes(picture, n.SECTION_PARAMETERS) != 4 * p.PARAMETER_WORDS) return false;
  const parameters = section(picture, n.SECTION_PARAMETERS);
  return isWithin(Picture.log2CtuSize, 4, 6) && word(picture, d.PICTURE_BAND_HEIGHT) == 1 << Picture.log2CtuSize &&
    word(picture, d.PICTURE_STRUCTURE) == d.STRUCTURE_FRAME && Picture.chromaShiftX >= Picture.chromaShiftY &&
    isWithin(Picture.lumaDepth, 8, 12) && isWithin(Picture.chromaDepth, 8, 12) &&
    isWithin(word(parameters, p.PARAMETER_CB_QP_OFFSET), -12, 12) &&
    isWithin(word(parameters, p.PARAMETER_CR_QP_OFFSET), -12, 12);
}

function areWeightsValid(): bool {
  const tables = entryCount(n.SECTION_WEIGHTS, s.WEIGHTS_WORDS);
  for (let index = 0; index < tables; index++) {
    const table = wordAt(section(Picture.descriptor, n.SECTION_WEIGHTS), index * s.WEIGHTS_WORDS);
    if ((word(table, s.WEIGHTS_LUMA_LOG2_DENOMINATOR) | word(table, s.WEIGHTS_CHROMA_LOG2_DENOMINATOR)) & ~7) {
      return false;
    }
  }
  return tables >= 0;
}

function areSlicesValid(predicts: bool): bool {
  const slices = entryCount(n.SECTION_SLICES, s.SLICE_WORDS);
  const lastTable = entryCount(n.SECTION_WEIGHTS, s.WEIGHTS_WORDS) - 1;
  for (let index = 0; index < slices; index++) {
    const slice = sliceAt(index);
    if (!isWithin(word(slice, s.SLICE_BETA_OFFSET), -12, 12) || !isWithin(word(slice, s.SLICE_TC_OFFSET), -12, 12)) {
      return false;
    }
    if (predicts && !isWithin(word(slice, s.SLICE_WEIGHT_TABLE), -1, lastTable)) return false;
  }
  return slices > 0;
}

function isCtuValid(ctu: usize): bool {
  for (let plane = 0; plane < 3; plane++) {
    const mode = word(ctu, c.CTU_SAO + plane * c.SAO_WORDS + c.SAO_MODE);
    const type = mode & 0xff, kinds = type == c.SAO_BAND ? 32 : type == c.SAO_EDGE ? 4 : 1;
    if (type > c.SAO_EDGE || mode >>> c.SAO_CLASS_SHIFT >= kinds) return false;
  }
  return isWithin(word(ctu, c.CTU_SLICE), 0, entryCount(n.SECTION_SLICES, s.SLICE_WORDS) - 1);
}

function areReferencesValid(references: i32): bool {
  const pictures = word(Picture.descriptor, d.PICTURE_REFERENCE_COUNT);
  const first = bitField(references, 0, 8), second = bitField(references, 8, 8);
  const indices = references >>> b.REFERENCES_INDEX_SHIFT;
  return max(first, second) <= pictures && max(indices & 0xff, indices >> 8) < s.MAX_LIST_ENTRIES &&
    (references == 0 || (first | second) != 0);
}

/** The blocks must tile their coding tree unit. */
function areCtuBlocksValid(ctu: usize, left: i32, top: i32, right: i32, bottom: i32): bool {
  const first = word(ctu, c.CTU_FIRST_BLOCK), count = word(ctu, c.CTU_BLOCK_COUNT);
  if (!isRangeWithin(first, count, entryCount(n.SECTION_BLOCKS, b.BLOCK_WORDS))) return false;
  clearCoverage();
  for (let index = first; index < first + count; index++) {
    const block = blockAt(index);
    const position = word(block, b.BLOCK_POSITION), shape = word(block, b.BLOCK_SHAPE);
    const x = position & 0xffff, y = position >>> 16;
    const width = bitField(shape, 0, 8), height = bitField(shape, b.SHAPE_HEIGHT_SHIFT, 8);
    if ((x | y | width | height) & 3 || width == 0 || height == 0) return false;
    if (x < left || y < top || x + width > right || y + height > bottom) return false;
    const references = word(block, b.BLOCK_REFERENCES);
    if (!areReferencesValid(references) || !placeBlock(x - left, y - top, width, height, references != 0)) return false;
  }
  return areBlocksComplete(right - left, bottom - top);
}

function areUnitsValid(hasBlocks: bool): bool {
  const bytes = sectionBytes(Picture.descriptor, n.SECTION_UNITS);
  if (bytes != Picture.width * Picture.height / 4) return false;
  if (!hasBlocks) return true;
  let highest = i32x4.splat(0);
  for (let i = 0; i < bytes; i += 16) highest = i32x4.max_u(highest, v128.load(Picture.units + i));
  const blocks = i32x4.splat(entryCount(n.SECTION_BLOCKS, b.BLOCK_WORDS));
  return i32x4.all_true(i32x4.lt_s(i32x4.shr_u(highest, b.UNIT_BLOCK_SHIFT), blocks));
}

/** The index of the first faulty section, or -1. */
function findFault(picture: usize, stage: i32): i32 {
  const predicts = stage <= d.STAGE_PREDICT, deblocks = stage <= d.STAGE_DEBLOCK;
  if (!areParametersValid(picture)) return n.SECTION_PARAMETERS;
  if (!areWeightsValid()) return n.SECTION_WEIGHTS;
  if (!areSlicesValid(predicts)) return n.SECTION_SLICES;
  if (entryCount(n.SECTION_CTUS, c.CTU_WORDS) != Picture.widthInCtus * Picture.heightInCtus) return n.SECTION_CTUS;
  if (!areUnitsValid(deblocks)) return n.SECTION_UNITS;
  const listFault = predicts ? findTransformListFault(stage == d.STAGE_DIT) : -1;
  if (listFault >= 0) return listFault;
  const size = 1 << Picture.log2CtuSize;
  for (let top = 0; top < Picture.height; top += size) {
    for (let left = 0; left < Picture.width; left += size) {
      const ctu = ctuAt(left >> Picture.log2CtuSize, top >> Picture.log2CtuSize);
      const right = min(left + size, Picture.width), bottom = min(top + size, Picture.height);
      if (!isCtuValid(ctu)) return n.SECTION_CTUS;
      if (deblocks && !areCtuBlocksValid(ctu, left, top, right, bottom)) return n.SECTION_BLOCKS;
      if (predicts && !areCtuTransformsValid(ctu, left, top, right, bottom)) return n.SECTION_TRANSFORMS;
    }
  }
  return -1;
}

export function validate(picture: usize, stage: i32): i32 {
  selectPicture(picture);
  return findFault(picture, stage) + 1;
}

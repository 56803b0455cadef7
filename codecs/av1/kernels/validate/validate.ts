/** Checks control data that came from outside. The rules are those under "Validity" in docs/records-av1.md. */

import {
  PICTURE_BAND_HEIGHT,
  PICTURE_CHROMA_DEPTH,
  PICTURE_CROP_HEIGHT,
  PICTURE_CROP_WIDTH,
  PICTURE_SAMPLE_BYTES,
  PICTURE_STRUCTURE,
  STAGE_DEBLOCK,
  STAGE_PREDICT,
  STRUCTURE_FRAME,
} from "../../../common/kernels/descriptors.ts";
import { EDGE_LENGTH, EDGE_LINE_BYTES, LENGTH_16 } from "../../../common/kernels/edges/map_layout.ts";
import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { isWithin, word } from "../../../common/kernels/words.ts";
import {
  BORDER_ROWS,
  CDEF_BYTES,
  FLAT_MATRIX,
  FRAME_CDEF_DAMPING,
  FRAME_CDEF_STRENGTHS,
  FRAME_DEBLOCKS,
  FRAME_MATRIX_LEVELS,
  FRAME_SECTION_WORDS,
  FRAME_SHARPNESS,
  FRAME_UNIT_SIZES,
  FRAME_UPSCALED_WIDTH,
  GRAIN_FILTER_SHIFT,
  GRAIN_NOISE_SHIFT,
  GRAIN_SCALING_SHIFT,
  GRAIN_SECTION_WORDS,
  RESTORE_SELF_GUIDED,
  SECTION_BORDERS,
  SECTION_CDEF,
  SECTION_EDGES,
  SECTION_FRAME,
  SECTION_GRAIN,
  SECTION_RESTORATION,
  UNIT_BYTES,
  UNIT_GUIDED_SET,
  UNIT_TYPE,
} from "../../layout/control.ts";
import { borderCount } from "../filter/stripes.ts";
import {
  areaColumns,
  areaRows,
  bitDepth,
  chromaShiftX,
  chromaShiftY,
  edgePlaneOffset,
  edgesOfArea,
  fieldOf,
  frameSection,
  planes,
  restorationOffset,
  unitColumns,
  unitRows,
  useGeometry,
} from "../geometry.ts";
import { faultyList } from "./lists.ts";

const VALID = -1;
// Indices of `STAGES`.
const STAGE_CDEF = 4;
const STAGE_RESTORE = 5;
const STAGE_GRAIN = 6;

function isValidFormat(picture: usize): bool {
  const bandHeight = word(picture, PICTURE_BAND_HEIGHT);
  const spareColumns = 4 * unitColumns - word(picture, PICTURE_CROP_WIDTH);
  const spareRows = 4 * unitRows - word(picture, PICTURE_CROP_HEIGHT);
  return word(picture, PICTURE_STRUCTURE) == STRUCTURE_FRAME && (bandHeight == 64 || bandHeight == 128) &&
    (bitDepth == 8 || bitDepth == 10 || bitDepth == 12) && word(picture, PICTURE_CHROMA_DEPTH) == bitDepth &&
    chromaShiftY <= chromaShiftX && isWithin(spareColumns, 0, 7) && isWithin(spareRows, 0, 7);
}

function isValidFrame(picture: usize): bool {
  if (sectionBytes(picture, SECTION_FRAME) != 4 * FRAME_SECTION_WORDS) return false;
  for (let plane = 0; plane < 3; plane++) {
    const sizeLog2 = word(frameSection, FRAME_UNIT_SIZES + plane);
    if (sizeLog2 && !isWithin(sizeLog2, 5, 8)) return false;
    if (!isWithin(word(frameSection, FRAME_MATRIX_LEVELS + plane), 0, FLAT_MATRIX)) return false;
  }
  for (let i = 0; i < 8; i++) if (word(frameSection, FRAME_CDEF_STRENGTHS + i) & ~0x070f070f) return false;
  const damping = word(frameSection, FRAME_CDEF_DAMPING), width = word(picture, PICTURE_CROP_WIDTH);
  return (damping == 0 || isWithin(damping, 3, 6)) && isWithin(word(frameSection, FRAME_SHARPNESS), 0, 7) &&
    isWithin(word(frameSection, FRAME_UPSCALED_WIDTH), width, 2 * width + 1);
}

/** The longest filter needs eight samples before the edge. */
function areValidEdges(picture: usize): bool {
  if (!word(frameSection, FRAME_DEBLOCKS)) return true;
  if (sectionBytes(picture, SECTION_EDGES) != areaColumns * areaRows * edgePlaneOffset(planes)) return false;
  for (let area = 0; area < areaColumns * areaRows; area++) {
    for (let line = 0; line < 2 * 16; line++) {
      const bytes = v128.load(edgesOfArea(picture, area, 0) + EDGE_LINE_BYTES * (1 + line + (line >> 4)));
      if (line & 3 && v128.any_true(i8x16.ge_u(bytes, bytesOf(LENGTH_16 << EDGE_LENGTH)))) return false;
    }
  }
  return true;
}

function areValidUnits(picture: usize): bool {
  const bytes = restorationOffset(picture, planes), first = section(picture, SECTION_RESTORATION);
  if (sectionBytes(picture, SECTION_RESTORATION) != bytes) return false;
  for (let unit = first; unit < first + bytes; unit += UNIT_BYTES) {
    if (fieldOf(unit, UNIT_TYPE) > RESTORE_SELF_GUIDED || fieldOf(unit, UNIT_GUIDED_SET) > 15) return false;
  }
  return true;
}

/** They are absent if the frame has no CDEF, or the pipe has left that stage out. */
function areValidBorders(picture: usize): bool {
  const samples = 4 * (unitColumns + (planes - 1) * (unitColumns >> chromaShiftX)),
    bytes = sectionBytes(picture, SECTION_BORDERS);
  return bytes == 0 || bytes == BORDER_ROWS * borderCount() * samples * word(picture, PICTURE_SAMPLE_BYTES);
}

function isValidGrain(picture: usize): bool {
  const bytes = sectionBytes(picture, SECTION_GRAIN), at = section(picture, SECTION_GRAIN);
  return bytes == 0 || (bytes == 4 * GRAIN_SECTION_WORDS && isWithin(word(at, GRAIN_SCALING_SHIFT), 8, 11) &&
    isWithin(word(at, GRAIN_FILTER_SHIFT), 6, 9) && isWithin(word(at, GRAIN_NOISE_SHIFT), 0, 3));
}

/** Sections that only `inspect` is left to read are checked if they are there. */
function isDue(picture: usize, index: i32, stage: i32, lastReader: i32): bool {
  return stage <= lastReader || sectionBytes(picture, index) > 0;
}

function faultySection(picture: usize, stage: i32): i32 {
  if (!isDue(picture, SECTION_FRAME, stage, STAGE_GRAIN)) return VALID;
  if (!isValidFormat(picture) || !isValidFrame(picture)) return SECTION_FRAME;
  if (stage <= STAGE_PREDICT) {
    const faulty = faultyList(picture, stage);
    if (faulty) return faulty;
  }
  if (stage <= STAGE_DEBLOCK && !areValidEdges(picture)) return SECTION_EDGES;
  const hasCdef = stage <= STAGE_CDEF && word(frameSection, FRAME_CDEF_DAMPING) != 0;
  if (hasCdef && sectionBytes(picture, SECTION_CDEF) != areaColumns * areaRows * CDEF_BYTES) return SECTION_CDEF;
  if (isDue(picture, SECTION_RESTORATION, stage, STAGE_RESTORE) && !areValidUnits(picture)) return SECTION_RESTORATION;
  if (stage == STAGE_RESTORE && !areValidBorders(picture)) return SECTION_BORDERS;
  return isValidGrain(picture) ? VALID : SECTION_GRAIN;
}

export function validate(picture: usize, stage: i32): i32 {
  useGeometry(picture);
  return 1 + faultySection(picture, stage);
}

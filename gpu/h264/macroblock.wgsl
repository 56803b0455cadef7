// Access to the `macroblocks` section and to the residual.

struct Macroblock {
  // Index of its first word in `control`.
  at: i32,
  position: vec2i,
  info: i32,
}

fn macroblock_at(index: i32) -> Macroblock {
  let at = section_start(SECTION_MACROBLOCKS) + index * MB_WORDS;
  return Macroblock(at, vec2i(index % picture_columns(), index / picture_columns()), control[at + MB_INFO]);
}

fn type_of(macroblock: Macroblock) -> i32 {
  return macroblock.info & MB_TYPE_MASK;
}

// Whether all of some bits of MB_INFO are set.
fn has(macroblock: Macroblock, bits: i32) -> bool {
  return (macroblock.info & bits) == bits;
}

fn slice_word(macroblock: Macroblock, index: i32) -> i32 {
  return section_word(SECTION_SLICES, control[macroblock.at + MB_SLICE] * SLICE_WORDS + index);
}

// The luma mode at a sample.
fn intra_mode(macroblock: Macroblock, sample: vec2i) -> i32 {
  let block = (sample.y & 12) + (sample.x >> 2);
  return bit_field(control[macroblock.at + MB_INTRA_MODES + (block >> 3)], u32(block & 7) * 4, 4);
}

fn chroma_mode(macroblock: Macroblock) -> i32 {
  return bit_field(macroblock.info, MB_CHROMA_MODE_SHIFT, 2);
}

// The side of the luma blocks that an intra macroblock predicts one after the other.
fn intra_block_size(macroblock: Macroblock) -> i32 {
  return 4i << u32(type_of(macroblock) - TYPE_INTRA_4X4);
}

fn quadrant_of(sample: vec2i) -> i32 {
  return (sample.y >> 3) * 2 + (sample.x >> 3);
}

const NO_RESIDUAL = -1;

// The index in `residual` of the word that holds a sample, or NO_RESIDUAL.
fn residual_index(macroblock: Macroblock, plane: i32, sample: vec2i) -> i32 {
  let bit = 1i << u32(4 * plane + quadrant_of(sample));
  let coded = control[macroblock.at + MB_CODED];
  let block = control[macroblock.at + MB_FIRST_RESIDUAL] + countOneBits(coded & (bit - 1));
  let index = block * (RESIDUAL_BLOCK_BYTES / 4) + (sample.y & 7) * 4 + ((sample.x & 7) >> 1);
  return select(index, NO_RESIDUAL, (coded & bit) == 0);
}

fn residual_quad(macroblock: Macroblock, plane: i32, sample: vec2i) -> vec4i {
  let index = residual_index(macroblock, plane, sample);
  if index == NO_RESIDUAL { return vec4i(0); }
  return load_residual(index);
}

// Adds the residual to a predicted quad and stores it.
fn reconstruct_quad(macroblock: Macroblock, plane: i32, sample: vec2i, predicted: vec4i) {
  let quad = clip_quad(predicted + residual_quad(macroblock, plane, sample), bit_depth(plane));
  store_macroblock_quad(macroblock, plane, sample, quad);
}

fn store_macroblock_quad(macroblock: Macroblock, plane: i32, sample: vec2i, quad: vec4i) {
  let area = area_of(plane, macroblock.position, has(macroblock, MB_FIELD));
  store_quad(area.rows, area.origin.x + sample.x, area.origin.y + sample.y, quad);
}

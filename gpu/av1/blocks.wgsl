// Reads the blocks section. A block is given by its index, and a field by its BLOCK_ offset.

fn block_byte(block: i32, field: i32) -> i32 {
  return section_u8(SECTION_BLOCKS, block * BLOCK_BYTES + field);
}

fn block_word(block: i32, field: i32) -> i32 {
  return section_word(SECTION_BLOCKS, (block * BLOCK_BYTES + field) >> 2);
}

fn block_planes(block: i32) -> i32 {
  return select(1, 3, (block_byte(block, BLOCK_FLAGS) & FLAG_HAS_CHROMA) != 0);
}

fn luma_size(block: i32) -> vec2i {
  return vec2i(4) << vec2u(vec2i(block_byte(block, BLOCK_WIDTH), block_byte(block, BLOCK_HEIGHT)));
}

// The chroma of a block under 8x8 also lies under the blocks before it.
fn block_corner(block: i32, plane: i32) -> vec2i {
  return 4 * (unpack_halves(block_word(block, BLOCK_X)) >> plane_shift(plane));
}

fn block_size(block: i32, plane: i32) -> vec2i {
  return max(vec2i(4), luma_size(block) >> plane_shift(plane));
}

fn block_vector(block: i32, list: i32) -> vec2i {
  return unpack_halves(block_word(block, BLOCK_VECTORS + 4 * list));
}

// For shaders that give each lane a square of one plane, and find control data by position.

struct Square {
  plane: i32,
  // Column and row, in squares.
  at: vec2i,
}

fn square_of_lane(workgroup_id: vec3u, lane: vec3u) -> Square {
  var group = group_index(workgroup_id);
  var plane = 0;
  var columns = argument(ARGUMENT_LUMA_COLUMNS);
  if group >= argument(ARGUMENT_LUMA_GROUPS) {
    group -= argument(ARGUMENT_LUMA_GROUPS);
    plane = 1 + group / argument(ARGUMENT_CHROMA_GROUPS);
    group %= argument(ARGUMENT_CHROMA_GROUPS);
    columns = argument(ARGUMENT_CHROMA_COLUMNS);
  }
  return Square(plane, vec2i(group % columns, group / columns) * vec2i(GRID_COLUMNS, GRID_ROWS) + vec2i(lane.xy));
}

fn is_inside(plane: Plane, at: vec2i) -> bool {
  return all(vec2u(at) < vec2u(u32(plane.width), u32(plane.height)));
}

fn unit_at(luma: vec2i) -> i32 {
  return section_word(SECTION_UNITS, (luma.y >> 2) * (picture.width >> 2) + (luma.x >> 2));
}

fn block_of(unit: i32) -> i32 {
  return i32(u32(unit) >> UNIT_BLOCK_SHIFT);
}

fn block_word(block: i32, field: i32) -> i32 {
  return section_word(SECTION_BLOCKS, block * BLOCK_WORDS + field);
}

fn ctu_at(luma: vec2i) -> i32 {
  let log2_size = u32(section_word(SECTION_PARAMETERS, PARAMETER_LOG2_CTU_SIZE));
  let columns = ((picture.width - 1) >> log2_size) + 1;
  return (luma.y >> log2_size) * columns + (luma.x >> log2_size);
}

fn ctu_word(ctu: i32, field: i32) -> i32 {
  return section_word(SECTION_CTUS, ctu * CTU_WORDS + field);
}

fn slice_word(slice: i32, field: i32) -> i32 {
  return section_word(SECTION_SLICES, slice * SLICE_WORDS + field);
}

// Whether the loop filters may work across the boundary between two coding tree units.
fn filters_across(a: i32, b: i32) -> bool {
  if a == b { return true; }
  let slices = vec2i(ctu_word(a, CTU_SLICE), ctu_word(b, CTU_SLICE));
  let across_slices = (slice_word(max(slices.x, slices.y), SLICE_FLAGS) & SLICE_FILTERS_ACROSS) != 0;
  let across_tiles = (section_word(SECTION_PARAMETERS, PARAMETER_TOOLS) & TOOL_FILTER_ACROSS_TILES) != 0;
  return (slices.x == slices.y || across_slices) && (across_tiles || ctu_word(a, CTU_TILE) == ctu_word(b, CTU_TILE));
}

// All edges of the direction in argument 0 (section 7.14), as the edges section lists them.

// Where a plane's lines start among those of an area.
fn first_line_of(plane: i32) -> i32 {
  let chroma = vec2i(16) >> plane_shift(1);
  return select(2 * 17 + (plane - 1) * (2 + chroma.x + chroma.y), 0, plane == 0);
}

fn listed_byte(plane: i32, direction: i32, area: vec2i, line: i32, along: i32) -> i32 {
  let first = first_line_of(plane) + direction * (1 + (16i >> plane_shift(plane).x));
  return section_u8(SECTION_EDGES, (area_index(area) * first_line_of(picture.planes) + first + line) * EDGE_LINE_BYTES + along);
}

fn edge_byte(plane: i32, direction: i32, unit: vec2i) -> i32 {
  if any(unit >= plane_size(plane, (shown_size(0) + 3) >> vec2u(2))) || unit[direction] == 0 { return 0; }
  let units_log2 = vec2u(4) - plane_shift(plane);
  let area = unit >> units_log2;
  let inside = unit - (area << units_log2);
  let along = inside[1 - direction];
  let own = listed_byte(plane, direction, area, 1 + inside[direction], along);
  var level = own & MAX_LEVEL;
  var length = min(own >> EDGE_LENGTH, select(LENGTH_8, LENGTH_16, plane == 0));
  if inside[direction] == 0 {
    let far_side = listed_byte(plane, direction, area - across(direction), 0, along);
    length = min(length, far_side >> EDGE_LENGTH);
    if level == 0 { level = far_side & MAX_LEVEL; }
  }
  return select(level | (length << EDGE_LENGTH), 0, level == 0 || length == 0);
}

@compute @workgroup_size(GROUP_SIDE, GROUP_SIDE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  deblock_unit(i32(id.z), argument(0), vec2i(id.xy), id.z > 0);
}

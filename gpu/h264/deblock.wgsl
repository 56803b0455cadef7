// One front of the deblocking wavefront (8.7).
//
// The horizontal edges of a macroblock must wait for the left edge of the one above and to its right. So a step does
// the horizontal edges of one macroblock, or pair, and then the vertical edges of the next. It depends only on the
// steps on its left and above, so a diagonal's steps are independent. A workgroup takes a slanted tile, a few rows of
// a few diagonals, with barriers between those. A tile needs only the one before it and those of the row above.
// A lane takes four lines of one plane across all their edges, so it owns the quads that it writes.

const UNIT_LANES = 16;

fn filter_edge(position: vec2i, plane: i32, is_vertical: bool, edge: i32, first_line: i32) {
  let lines = lines_of(position, plane, is_vertical, edge, first_line);
  if all(lines.strengths == vec4i(0)) { return; }
  var area = area_of(plane, position, has_flag(position, EDGES_FIELD));
  if !is_vertical && edge <= 0 && splits_top_edge(position) {
    area = Area(field_of(area.rows, -edge), area.origin >> vec2u(0, 1));
  }
  let across = select(vec2i(0, 1), vec2i(1, 0), is_vertical);
  let q_at = area.origin + across * max(edge, 0) * macroblock_size(plane) / 4 + across.yx * first_line;
  let p_at = q_at - 4 * across;
  let p = reversed(load_patch(area.rows, p_at, is_vertical));
  let filtered = filter_lines(p, load_patch(area.rows, q_at, is_vertical), lines, is_full_plane(plane), bit_depth(plane));
  store_patch(area.rows, p_at, is_vertical, reversed(filtered[0]));
  store_patch(area.rows, q_at, is_vertical, filtered[1]);
}

fn filter_macroblock(position: vec2i, plane: i32, is_vertical: bool, first_line: i32) {
  let size = macroblock_size(plane);
  // Along the edges, and across them.
  let extent = select(size, size.yx, is_vertical);
  let packed = edges_word(position, select(EDGES_HORIZONTAL, EDGES_VERTICAL, is_vertical));
  if first_line >= extent.x || packed == 0 { return; }
  let skips_odd = extent.y == 8 || (is_full_plane(plane) && !is_vertical && has_flag(position, EDGES_TRANSFORM_8X8));
  var edge = select(0, SECOND_TOP_EDGE, !is_vertical && splits_top_edge(position));
  for (; edge < 4; edge += select(1, 2, skips_odd && edge >= 0)) { filter_edge(position, plane, is_vertical, edge, first_line); }
}

@compute @workgroup_size(TILE_UNITS * UNIT_LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane_index: u32) {
  let front = argument(0);
  let tile_row = argument(1) + group_index(group);
  let rows = argument(2);
  let unit_rows = argument(3);
  let lane = i32(lane_index);
  let row = tile_row * TILE_UNITS + lane / UNIT_LANES;
  let plane = (lane >> 2) & 3;
  let first_diagonal = (front - tile_row) * TILE_UNITS;
  for (var diagonal = first_diagonal; diagonal < first_diagonal + TILE_UNITS; diagonal++) {
    for (var turn = 0; turn < 2 * unit_rows; turn++) {
      let is_vertical = turn >= unit_rows;
      let position = vec2i(diagonal - row - i32(!is_vertical), row * unit_rows + turn % unit_rows);
      if row < rows && plane < picture.planes && position.x >= 0 && position.x < picture_columns() {
        filter_macroblock(position, plane, is_vertical, 4 * (lane & 3));
      }
      storageBarrier();
    }
  }
}

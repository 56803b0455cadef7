// Deblocking of all planes in both directions. An 8x8 square centred on a crossing of the edge grid holds everything
// that its four edge segments read and write, so squares are independent. A lane owns one: it filters the two vertical
// segments and then the two horizontal ones, and touches samples only for those that are active.

@compute @workgroup_size(GRID_COLUMNS, GRID_ROWS)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  let square = square_of_lane(workgroup_id, lane);
  let plane = picture.plane[square.plane];
  for (var segment = 0; segment < 4; segment++) {
    let is_vertical = segment < 2;
    let normal = select(vec2i(0, 1), vec2i(1, 0), is_vertical);
    let q_at = EDGE_SPACING * square.at - 4 * (segment & 1) * normal.yx;
    let p_at = q_at - 4 * normal;
    if !is_inside(plane, p_at) || !is_inside(plane, q_at) { continue; }
    let edge = edge_before(square.plane, q_at, normal);
    if edge.tc == 0 { continue; }
    var sides = Sides(reversed(load_patch(plane, p_at, is_vertical)), load_patch(plane, q_at, is_vertical));
    if square.plane == 0 {
      sides = filter_luma(sides, edge);
    } else {
      sides = filter_chroma(sides, edge);
    }
    if !edge.keeps_p { store_patch(plane, p_at, is_vertical, reversed(sides.p)); }
    if !edge.keeps_q { store_patch(plane, q_at, is_vertical, sides.q); }
  }
}

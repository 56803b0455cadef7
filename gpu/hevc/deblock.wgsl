// Deblocking of all planes in both directions. An 8x8 square centred on a crossing of the edge grid holds everything
// that its four edge segments read and write, so squares are independent. A lane owns one: it filters the two vertical
// segments and then the two horizontal ones, and touches samples only for those that are active.

fn transposed(rows: Side) -> Side {
  return Side(
    vec4i(rows[0].x, rows[1].x, rows[2].x, rows[3].x),
    vec4i(rows[0].y, rows[1].y, rows[2].y, rows[3].y),
    vec4i(rows[0].z, rows[1].z, rows[2].z, rows[3].z),
    vec4i(rows[0].w, rows[1].w, rows[2].w, rows[3].w),
  );
}

fn reversed(side: Side) -> Side {
  return Side(side[3], side[2], side[1], side[0]);
}

// The 4x4 samples at `at`, as columns for a vertical edge and as rows for a horizontal one.
fn load_side(plane: Plane, at: vec2i, is_vertical: bool) -> Side {
  let rows = Side(
    load_quad(plane, at.x, at.y),
    load_quad(plane, at.x, at.y + 1),
    load_quad(plane, at.x, at.y + 2),
    load_quad(plane, at.x, at.y + 3),
  );
  if is_vertical { return transposed(rows); }
  return rows;
}

fn store_side(plane: Plane, at: vec2i, is_vertical: bool, side: Side) {
  var rows = side;
  if is_vertical { rows = transposed(side); }
  store_quad(plane, at.x, at.y, rows[0]);
  store_quad(plane, at.x, at.y + 1, rows[1]);
  store_quad(plane, at.x, at.y + 2, rows[2]);
  store_quad(plane, at.x, at.y + 3, rows[3]);
}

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
    var sides = Sides(reversed(load_side(plane, p_at, is_vertical)), load_side(plane, q_at, is_vertical));
    if square.plane == 0 {
      sides = filter_luma(sides, edge);
    } else {
      sides = filter_chroma(sides, edge);
    }
    if !edge.keeps_p { store_side(plane, p_at, is_vertical, reversed(sides.p)); }
    if !edge.keeps_q { store_side(plane, q_at, is_vertical, sides.q); }
  }
}

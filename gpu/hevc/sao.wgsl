// Sample adaptive offset (8.7.3) of all planes, from `source` to `frame`. A lane takes 4x4 samples, which share their
// coding tree unit and their coding unit.

const BANDS_LOG2: u32 = 5;
// In place of a sample outside the picture, or past a boundary that filters may not cross.
const UNREADABLE = -1;

// The offsets that `index` picks from four signed bytes; 0 where it is not from 0 to 3.
fn pick_offsets(offsets: i32, index: vec4i) -> vec4i {
  let picked = (vec4i(offsets) << vec4u(24 - 8 * (index & vec4i(3)))) >> vec4u(24);
  return select(vec4i(0), picked, vec4u(index) < vec4u(4));
}

// From a sample to one of the two neighbours that an edge class compares it with.
fn class_direction(edge_class: i32) -> vec2i {
  return vec2i(select(select(1, -1, edge_class == 3), 0, edge_class == 1), i32(edge_class != 0));
}

fn may_read(plane_index: i32, ctu: i32, at: vec2i) -> bool {
  return is_inside(picture.plane[plane_index], at) && filters_across(ctu, ctu_at(at << plane_shift(plane_index)));
}

fn outer_sample(plane: Plane, x: i32, y: i32) -> i32 {
  return source_sample(plane, x, clamp(y, 0, plane.height - 1));
}

// The row with `outer` shifted in from the left, or else from the right.
fn shifted(row: vec4i, outer: i32, from_left: bool) -> vec4i {
  return select(vec4i(row.yzw, outer), vec4i(outer, row.xyz), from_left);
}

// The neighbour in one direction of each sample of the patch `own`, which lies at `at`; or UNREADABLE.
fn neighbours(plane_index: i32, ctu: i32, at: vec2i, own: Patch, toward: vec2i) -> Patch {
  let plane = picture.plane[plane_index];
  let is_back = toward < vec2i(0);
  let beyond = at + select(vec2i(4), vec2i(-1), is_back);
  var rows = own;
  if toward.y != 0 {
    var row = vec4i(UNREADABLE);
    if may_read(plane_index, ctu, vec2i(at.x, beyond.y)) { row = source_quad(plane, at.x, beyond.y); }
    rows = Patch(own[1], own[2], own[3], row);
    if is_back.y { rows = Patch(row, own[0], own[1], own[2]); }
  }
  if toward.x == 0 { return rows; }

  let x = clamp(beyond.x, 0, plane.width - 1);
  let y = at.y + toward.y + vec4i(0, 1, 2, 3);
  let samples = vec4i(
    outer_sample(plane, x, y.x),
    outer_sample(plane, x, y.y),
    outer_sample(plane, x, y.z),
    outer_sample(plane, x, y.w),
  );
  let reads_beside = may_read(plane_index, ctu, vec2i(beyond.x, at.y));
  let reads_corner = toward.y != 0 && may_read(plane_index, ctu, beyond);
  let column = select(vec4i(UNREADABLE), samples, select(vec4(reads_beside), vec4(reads_corner), y == vec4i(beyond.y)));
  return Patch(
    shifted(rows[0], column.x, is_back.x),
    shifted(rows[1], column.y, is_back.x),
    shifted(rows[2], column.z, is_back.x),
    shifted(rows[3], column.w, is_back.x),
  );
}

// edgeIdx, less one; -1 for samples that get no offset.
fn edge_index(quad: vec4i, before: vec4i, after: vec4i) -> vec4i {
  let signs = sign(quad - before) + sign(quad - after);
  let has_offset = (min(before, after) != vec4i(UNREADABLE)) & (signs != vec4i(0));
  return select(vec4i(-1), signs + select(vec4i(1), vec4i(2), signs < vec4i(0)), has_offset);
}

fn band_index(quad: vec4i, first_band: i32, depth: u32) -> vec4i {
  return ((quad >> vec4u(depth - BANDS_LOG2)) - first_band) & vec4i((1i << BANDS_LOG2) - 1);
}

@compute @workgroup_size(GRID_COLUMNS, GRID_ROWS)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  let square = square_of_lane(workgroup_id, lane);
  let plane = picture.plane[square.plane];
  let origin = 4 * square.at;
  if !is_inside(plane, origin) { return; }
  let luma = origin << plane_shift(square.plane);
  let ctu = ctu_at(luma);
  let mode = ctu_word(ctu, CTU_SAO + square.plane * SAO_WORDS + SAO_MODE);
  let offsets = ctu_word(ctu, CTU_SAO + square.plane * SAO_WORDS + SAO_OFFSETS);
  let kind = select(bit_field(mode, 0, SAO_CLASS_SHIFT), SAO_OFF, (unit_at(luma) & UNIT_UNFILTERED) != 0);
  let selector = bit_field(mode, SAO_CLASS_SHIFT, 8);
  let depth = bit_depth(square.plane);
  let own = source_patch(plane, origin, false);
  var index = Patch(vec4i(-1), vec4i(-1), vec4i(-1), vec4i(-1));
  if kind == SAO_BAND {
    index = Patch(
      band_index(own[0], selector, depth),
      band_index(own[1], selector, depth),
      band_index(own[2], selector, depth),
      band_index(own[3], selector, depth),
    );
  } else if kind == SAO_EDGE {
    let before = neighbours(square.plane, ctu, origin, own, -class_direction(selector));
    let after = neighbours(square.plane, ctu, origin, own, class_direction(selector));
    index = Patch(
      edge_index(own[0], before[0], after[0]),
      edge_index(own[1], before[1], after[1]),
      edge_index(own[2], before[2], after[2]),
      edge_index(own[3], before[3], after[3]),
    );
  }
  let result = Patch(
    clip_quad(own[0] + pick_offsets(offsets, index[0]), depth),
    clip_quad(own[1] + pick_offsets(offsets, index[1]), depth),
    clip_quad(own[2] + pick_offsets(offsets, index[2]), depth),
    clip_quad(own[3] + pick_offsets(offsets, index[3]), depth),
  );
  store_patch(plane, origin, false, result);
}

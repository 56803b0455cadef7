// Sample adaptive offset (8.7.3) of all planes, from `source` to `frame`. A lane takes 4x4 samples, which share their
// coding tree unit and their coding unit.

const BANDS_LOG2: u32 = 5;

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

// edgeIdx, less one, for the quad at `at`; -1 for samples that get no offset.
fn edge_categories(plane_index: i32, ctu: i32, at: vec2i, quad: vec4i, direction: vec2i) -> vec4i {
  let plane = picture.plane[plane_index];
  var signs = vec4i(0);
  var usable = vec4(true);
  for (var way = -1; way <= 1; way += 2) {
    let toward = way * direction;
    let y = at.y + toward.y;
    var others = source_quad(plane, at.x, clamp(y, 0, plane.height - 1));
    var readable = vec4(may_read(plane_index, ctu, vec2i(at.x, y)));
    if toward.x != 0 {
      let x = at.x + select(4, -1, toward.x < 0);
      let outer = source_sample(plane, clamp(x, 0, plane.width - 1), clamp(y, 0, plane.height - 1));
      let is_readable = may_read(plane_index, ctu, vec2i(x, y));
      others = select(vec4i(others.yzw, outer), vec4i(outer, others.xyz), toward.x < 0);
      readable = select(vec4(readable.yzw, is_readable), vec4(is_readable, readable.xyz), toward.x < 0);
    }
    signs += sign(quad - others);
    usable &= readable;
  }
  return select(vec4i(-1), signs + select(vec4i(1), vec4i(2), signs < vec4i(0)), usable & (signs != vec4i(0)));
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
  for (var y = origin.y; y < origin.y + 4; y++) {
    let quad = source_quad(plane, origin.x, y);
    var index = vec4i(-1);
    if kind == SAO_BAND {
      index = ((quad >> vec4u(depth - BANDS_LOG2)) - selector) & vec4i((1i << BANDS_LOG2) - 1);
    } else if kind == SAO_EDGE {
      index = edge_categories(square.plane, ctu, vec2i(origin.x, y), quad, class_direction(selector));
    }
    store_quad(plane, origin.x, y, clip_quad(quad + pick_offsets(offsets, index), depth));
  }
}

// CDEF (section 7.15), from the source to the frame. A workgroup has a row of eight 8x8 blocks. A lane tries one
// direction of its block and then filters one row. It also saves the borders section, which is bound as `residual`.

var<workgroup> costs: array<i32, 64>;

struct Strength {
  primary: i32,
  secondary: i32,
  direction: i32,
}

fn constrain(differences: vec4i, threshold: i32, damping: i32) -> vec4i {
  let shift = u32(max(0, damping - firstLeadingBit(threshold)));
  let sizes = abs(differences);
  return sign(differences) * clamp(threshold - (sizes >> vec4u(shift)), vec4i(0), sizes);
}

// Samples outside the picture count as `own`, which gives them no effect.
fn neighbours(plane: Plane, at: vec2i, own: vec4i) -> vec4i {
  if at.y < 0 || at.y >= plane.height { return own; }
  let x = clamp(at.x + COLUMNS, vec4i(0), vec4i(plane.width - 1));
  let samples = vec4i(
    source_sample(plane, x.x, at.y),
    source_sample(plane, x.y, at.y),
    source_sample(plane, x.z, at.y),
    source_sample(plane, x.w, at.y),
  );
  return select(own, samples, x == at.x + COLUMNS);
}

// Section 7.15.3.
fn filtered_quad(plane: i32, at: vec2i, own: vec4i, strength: Strength) -> vec4i {
  let extra_bits = picture.luma_depth - 8;
  let damping = frame_word(FRAME_CDEF_DAMPING) + i32(extra_bits) - min(plane, 1);
  var sum = vec4i(0);
  var lowest = own;
  var highest = own;
  for (var tap = 0; tap < 12; tap++) {
    let distance = (tap >> 1) & 1;
    let turn = 2 * (tap >> 2) - 2;
    let entry = 4 * ((strength.direction + turn) & 7) + 2 * distance;
    let offset = (2 * (tap & 1) - 1) * vec2i(tap_offsets(entry), tap_offsets(entry + 1));
    let samples = neighbours(picture.plane[plane], at + offset, own);
    let primary_weight = select(4 - 2 * distance, 3, ((strength.primary >> extra_bits) & 1) == 1);
    let threshold = select(strength.secondary, strength.primary, turn == 0);
    sum += select(2 - distance, primary_weight, turn == 0) * constrain(samples - own, threshold, damping);
    lowest = min(lowest, samples);
    highest = max(highest, samples);
  }
  return clamp(own + ((8 + sum - vec4i(sum < vec4i(0))) >> vec4u(4)), lowest, highest);
}

// The primary and secondary strengths of luma and then chroma, or zeros if the block is left as it is.
fn strengths_of(block: vec2i) -> vec4i {
  let area = CDEF_BYTES * area_index(block >> vec2u(3));
  let index = section_word(SECTION_CDEF, (area + CDEF_INDEX) >> 2);
  let is_coded = bit_field(section_u8(SECTION_CDEF, area + CDEF_CODED + (block.y & 7)), u32(block.x & 7), 1) == 1;
  if index < 0 || !is_coded || 8 * block.x >= picture.width { return vec4i(0); }
  return unpack_signed_bytes(frame_word(FRAME_CDEF_STRENGTHS + (index & 7))) << vec4u(picture.luma_depth - 8);
}

// Section 7.15.1.
fn plane_strength(plane: i32, strengths: vec4i, direction: i32, variance: i32) -> Strength {
  if plane == 0 {
    let primary = (strengths.x * (4 + min(12, firstLeadingBit((variance >> 6) | 1))) + 8) >> 4;
    return Strength(select(primary, 0, variance == 0), strengths.y, select(direction, 0, strengths.x == 0));
  }
  let turned = select(direction, half_width_directions(direction), picture.chroma_shift_x > picture.chroma_shift_y);
  return Strength(strengths.z, strengths.w, select(turned, 0, strengths.z == 0));
}

fn save_border(plane: i32, at: vec2i, quad: vec4i) {
  let row = border_row(plane, at.y);
  if row < 0 { return; }
  let index = word_index(border_plane(plane, picture.width), at.x, row);
  residual[index] = packed_quad(quad).x;
  if SAMPLE_BYTES == 2 { residual[index + 1] = packed_quad(quad).y; }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let block = vec2i(i32(id.x >> 3), i32(id.y));
  let row = i32(lane & 7);
  let strengths = strengths_of(block);
  if strengths.x + strengths.z > 0 { costs[lane] = direction_cost(8 * block, row); }
  workgroupBarrier();
  if 8 * block.x >= picture.width { return; }

  let first = i32(lane) - row;
  var direction = 0;
  for (var other = 1; other < 8; other++) {
    if costs[first + other] > costs[first + direction] { direction = other; }
  }
  let variance = (costs[first + direction] - costs[first + (direction ^ 4)]) >> 10;
  for (var part = 0; part < 2 * picture.planes; part++) {
    let plane = part >> 1;
    let size = vec2i(8) >> plane_shift(plane);
    let inside = vec2i(4 * (part & 1), row);
    if any(inside >= size) { continue; }
    let at = block * size + inside;
    let strength = plane_strength(plane, strengths, direction, variance);
    var quad = source_quad(picture.plane[plane], at.x, at.y);
    save_border(plane, at, quad);
    if strength.primary + strength.secondary > 0 { quad = filtered_quad(plane, at, quad, strength); }
    store_quad(picture.plane[plane], at.x, at.y, quad);
  }
}

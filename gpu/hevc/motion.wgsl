// Motion compensation (8.5.3.3) of all planes. A lane predicts 4x4 samples in registers: it filters one reference row
// after another across, and adds each to the four output rows that it contributes to.

// Predictions have this many bits until they are weighted.
const PREDICTION_DEPTH: u32 = 14;
const VERTICAL_SHIFT: u32 = 6;

// Eight signed bytes, the first lowest; for chroma the last four are 0. `eighths` is the fraction of a sample.
fn taps_at(is_luma: bool, eighths: i32) -> vec2i {
  if is_luma { return vec2i(luma_taps(eighths), luma_taps(eighths + 1)); }
  return vec2i(chroma_taps(eighths), 0);
}

// The four samples that start `skip` samples into `left`.
fn realign(left: vec4i, right: vec4i, skip: i32) -> vec4i {
  let near = select(left, vec4i(left.zw, right.xy), (skip & 2) != 0);
  let next = select(right.x, right.z, (skip & 2) != 0);
  return select(near, vec4i(near.yzw, next), (skip & 1) != 0);
}

fn four_taps(taps: vec4i, left: vec4i, right: vec4i) -> vec4i {
  return taps.x * left + taps.y * vec4i(left.yzw, right.x) + taps.z * vec4i(left.zw, right.xy) +
    taps.w * vec4i(left.w, right.xyz);
}

// Four outputs of the horizontal filter, the first of whose taps lies at `x`.
fn filter_row(plane: Plane, is_luma: bool, taps: vec2i, x: i32, y: i32) -> vec4i {
  let aligned = x & ~3;
  let second = reference_quad(plane, aligned + 4, y);
  let third = reference_quad(plane, aligned + 8, y);
  let middle = realign(second, third, x);
  var sums = four_taps(unpack_signed_bytes(taps.x), realign(reference_quad(plane, aligned, y), second, x), middle);
  if is_luma {
    sums += four_taps(unpack_signed_bytes(taps.y), middle, realign(third, reference_quad(plane, aligned + 12, y), x));
  }
  return sums;
}

// 8.5.3.3.3. Whole-sample positions go through the filters too, whose one tap of 64 gives the same bits.
fn interpolate(plane_index: i32, reference: i32, at: vec2i, vector: vec2i) -> Patch {
  let is_luma = plane_index == 0;
  let plane = reference_plane(reference, plane_index);
  let eighths = (2 * vector) >> plane_shift(plane_index);
  let taps_before = select(1, 3, is_luma);
  let origin = at + (eighths >> vec2u(3)) - taps_before;
  let across = taps_at(is_luma, eighths.x & 7);
  let down = taps_at(is_luma, eighths.y & 7);
  let is_whole_row = (eighths.y & 7) == 0;
  let first_row = select(0, taps_before, is_whole_row);
  let end_row = select(2 * taps_before + 5, taps_before + 4, is_whole_row);
  var sums = Patch();
  // The vertical taps with which this reference row enters output rows 0 to 3.
  var shares = vec4i(0);
  for (var row = first_row; row < end_row; row++) {
    let tap = signed_field(select(down.x, down.y, row >= 4), u32(row & 3) * 8, 8);
    shares = vec4i(select(tap, 0, row >= 8), shares.xyz);
    let filtered = filter_row(plane, is_luma, across, origin.x, origin.y + row) >> vec4u(bit_depth(plane_index) - 8);
    sums[0] += shares.x * filtered;
    sums[1] += shares.y * filtered;
    sums[2] += shares.z * filtered;
    sums[3] += shares.w * filtered;
  }
  let shift = vec4u(VERTICAL_SHIFT);
  return Patch(sums[0] >> shift, sums[1] >> shift, sums[2] >> shift, sums[3] >> shift);
}

// Weighted sample prediction (8.5.3.3.4). Default weighting is a weight of 1 and no offset.
fn predict_block(plane: i32, block: i32, weight_table: i32, at: vec2i) -> Patch {
  let lists = block_word(block, BLOCK_REFERENCES);
  let depth = bit_depth(plane);
  let weights = weight_table * WEIGHTS_WORDS;
  var shift = PREDICTION_DEPTH - depth;
  if weight_table >= 0 {
    let denominator = select(WEIGHTS_CHROMA_LOG2_DENOMINATOR, WEIGHTS_LUMA_LOG2_DENOMINATOR, plane == 0);
    shift += u32(section_word(SECTION_WEIGHTS, weights + denominator));
  }
  let first_list = select(0, 1, bit_field(lists, 0, 8) == 0);
  let last_list = select(1, 0, bit_field(lists, 8, 8) == 0);
  var sums = Patch();
  var offset = 0;
  for (var list = first_list; list <= last_list; list++) {
    var weight = vec2i(1, 0);
    if weight_table >= 0 {
      let entry = list * MAX_LIST_ENTRIES + bit_field(lists, REFERENCES_INDEX_SHIFT + 8 * u32(list), 8);
      weight = unpack_halves(section_word(SECTION_WEIGHTS, weights + WEIGHTS_ENTRIES + 3 * entry + plane));
    }
    let vector = unpack_halves(block_word(block, BLOCK_VECTORS + list));
    let rows = interpolate(plane, bit_field(lists, 8 * u32(list), 8) - 1, at, vector);
    sums[0] += weight.x * rows[0];
    sums[1] += weight.x * rows[1];
    sums[2] += weight.x * rows[2];
    sums[3] += weight.x * rows[3];
    offset += weight.y;
  }
  let is_bi = first_list < last_list;
  let bias = (offset << shift) + (1i << select(shift - 1, shift, is_bi));
  let total_shift = vec4u(shift + u32(is_bi));
  return Patch(
    clip_quad((sums[0] + bias) >> total_shift, depth),
    clip_quad((sums[1] + bias) >> total_shift, depth),
    clip_quad((sums[2] + bias) >> total_shift, depth),
    clip_quad((sums[3] + bias) >> total_shift, depth),
  );
}

@compute @workgroup_size(GRID_COLUMNS, GRID_ROWS)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  let square = square_of_lane(workgroup_id, lane);
  let plane = picture.plane[square.plane];
  let at = 4 * square.at;
  if !is_inside(plane, at) { return; }
  let subsampling = plane_shift(square.plane);
  let first_unit = unit_at(at << subsampling);
  if (first_unit & UNIT_INTRA) != 0 { return; }

  // Subsampled, the square covers up to 8x8 luma samples, which two prediction blocks may share half and half.
  let first = block_of(first_unit);
  let last = block_of(unit_at((at + 3) << subsampling));
  let is_side_by_side = block_of(unit_at((at + vec2i(3, 0)) << subsampling)) != first;
  let weight_table = slice_word(ctu_word(ctu_at(at << subsampling), CTU_SLICE), SLICE_WEIGHT_TABLE);
  var rows = Patch();
  for (var part = 0; part <= i32(last != first); part++) {
    let predicted = predict_block(square.plane, select(first, last, part == 1), weight_table, at);
    let right = vec4(false, false, is_side_by_side, is_side_by_side);
    let upper = right | vec4(part == 0);
    let lower = upper | vec4(!is_side_by_side);
    rows[0] = select(rows[0], predicted[0], upper);
    rows[1] = select(rows[1], predicted[1], upper);
    rows[2] = select(rows[2], predicted[2], lower);
    rows[3] = select(rows[3], predicted[3], lower);
  }
  store_patch(plane, at, false, rows);
}

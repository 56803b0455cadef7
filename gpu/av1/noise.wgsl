// Makes the grain templates (section 7.18.3.3), a row to a lane, and draws each block's place in them.

const LANES = 2 * TEMPLATE_ROWS;
// The autoregressive filter reaches this far to the left, to the right and up, and leaves such a margin as it is.
const REACH = 3;
const FILTER_TAPS = 24;

// RandomRegister after 1 to 4 draws (section 7.18.3.2). Its top bits are the random number.
fn drawn(state: i32, draws: u32) -> i32 {
  let bits = state ^ (state >> 1) ^ (state >> 3) ^ (state >> 12);
  return ((state | (bits << 16)) >> draws) & 0xffff;
}

fn template_size(plane: i32) -> vec2i {
  return select(vec2i(TEMPLATE_COLUMNS, TEMPLATE_ROWS), vec2i(44, 38), plane_shift(plane) == vec2u(1));
}

fn draw_row(plane: i32, y: i32) {
  let columns = template_size(plane).x;
  var state = (grain_word(GRAIN_SEED) & 0xffff) ^ vec3i(0, 0xb524, 0x49d8)[plane];
  for (var before = y * columns; before > 0; before -= 4) { state = drawn(state, u32(min(before, 4))); }
  let shift = 12 - picture.luma_depth + u32(grain_word(GRAIN_NOISE_SHIFT));
  for (var x = 0; x < columns; x++) {
    state = drawn(state, 1);
    scratch[template_index(plane, vec2i(x, y))] = round2(table_i16(TABLE_GAUSSIAN, state >> 5), shift);
  }
}

fn luma_grain_under(at: vec2i) -> i32 {
  let shift = plane_shift(1);
  let first = template_index(0, ((at - REACH) << shift) + REACH);
  let below = first + i32(shift.y) * TEMPLATE_COLUMNS;
  return round2(scratch[first] + scratch[first + i32(shift.x)] + scratch[below] + scratch[below + i32(shift.x)], 2);
}

fn filter_grain(plane: i32, at: vec2i) {
  let taps = 4 * setting_index(plane, GRAIN_PLANE_FILTER);
  var sum = 0;
  for (var tap = 0; tap < FILTER_TAPS; tap++) {
    let offset = vec2i(tap % (2 * REACH + 1), tap / (2 * REACH + 1)) - REACH;
    sum += section_i8(SECTION_GRAIN, taps + tap) * scratch[template_index(plane, at + offset)];
  }
  // Where luma has no grain, its template stays zero.
  if plane > 0 { sum += section_i8(SECTION_GRAIN, taps + FILTER_TAPS) * luma_grain_under(at); }
  let index = template_index(plane, at);
  scratch[index] = clamp_grain(vec4i(scratch[index] + round2(sum, u32(grain_word(GRAIN_FILTER_SHIFT))))).x;
}

fn draw_offsets(row: i32) {
  var state = (grain_word(GRAIN_SEED) & 0xffff) ^ (((row * 37 + 178) & 255) << 8) ^ ((row * 173 + 105) & 255);
  for (var column = 0; column < block_grid().x; column++) {
    state = drawn(state, 1);
    scratch[offsets_index(vec2i(column, row))] = state >> 8;
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(local_invocation_index) lane_index: u32) {
  let lane = i32(lane_index);
  for (var row = lane; row < block_grid().y; row += LANES) { draw_offsets(row); }
  // Luma, and then both chroma planes at once.
  for (var first = 0; first < min(picture.planes, 2); first++) {
    let size = template_size(first);
    let plane = first + lane / TEMPLATE_ROWS;
    let y = lane % TEMPLATE_ROWS;
    let is_used = plane <= 2 * first && y < size.y && grain_setting(plane, GRAIN_PLANE_IS_ON) != 0;
    if is_used { draw_row(plane, y); }
    storageBarrier();
    // A wavefront, in which each row stays just out of reach behind the one above.
    for (var front = 0; front < size.x + (REACH + 1) * (size.y - REACH); front++) {
      let x = front - (REACH + 1) * (y - REACH);
      if is_used && y >= REACH && x >= REACH && x < size.x - REACH { filter_grain(plane, vec2i(x, y)); }
      storageBarrier();
    }
  }
}

// Loop restoration (section 7.17), from the source to the frame. A workgroup has a tile, and a lane a quad of it.
// Argument 0 is a BORDERS_ value.

const LANES = TILE_WIDTH * TILE_HEIGHT / 4;
const MARGIN = 3;
const WINDOW_WIDTH = TILE_WIDTH + 2 * MARGIN;
const WINDOW_HEIGHT = TILE_HEIGHT + 2 * MARGIN;

var<workgroup> window: array<i32, WINDOW_WIDTH * WINDOW_HEIGHT>;
// What the first half of either filter leaves for the second.
var<workgroup> halfway: array<i32, 2 * BOX_COUNT>;

// Places count from the tile's corner.
fn window_sample(x: i32, y: i32) -> i32 {
  return window[(y + MARGIN) * WINDOW_WIDTH + x + MARGIN];
}

fn window_quad(x: i32, y: i32) -> vec4i {
  return vec4i(window_sample(x, y), window_sample(x + 1, y), window_sample(x + 2, y), window_sample(x + 3, y));
}

// Section 7.17.6.
fn stripe_sample(plane: i32, stripe: i32, place: vec2i) -> i32 {
  let at = clamp(place, vec2i(0), shown_size(plane) - 1);
  let top = stripe_top(plane, stripe);
  let end = stripe_top(plane, stripe + 1);
  let y = clamp(at.y, top - BORDER_ROWS / 2, end + BORDER_ROWS / 2 - 1);
  if (y >= top && y < end) || argument(0) == BORDERS_IN_SOURCE { return source_sample(picture.plane[plane], at.x, y); }
  let index = word_index(border_plane(plane, picture.width), at.x, border_row(plane, y));
  if argument(0) == BORDERS_SAVED { return sample_of_word(u32(residual[index]), at.x); }
  return sample_of_word(u32(scratch[index]), at.x);
}

// The columns and rows of a plane's units.
fn unit_grid(plane: i32) -> vec2i {
  let size_log2 = u32(frame_word(FRAME_UNIT_SIZES + plane));
  if size_log2 == 0 { return vec2i(0); }
  return max(vec2i(1), (shown_size(plane) + (1i << (size_log2 - 1))) >> vec2u(size_log2));
}

// Where in the restoration section the unit is that covers a column of a stripe, in bytes.
fn unit_at(plane: i32, stripe: i32, x: i32) -> i32 {
  let place = vec2i(x, (64 * stripe) >> plane_shift(plane).y);
  let unit = min(unit_grid(plane) - 1, place >> vec2u(u32(frame_word(FRAME_UNIT_SIZES + plane))));
  var index = unit.y * unit_grid(plane).x + unit.x;
  for (var before = 0; before < plane; before++) { index += unit_grid(before).x * unit_grid(before).y; }
  return UNIT_BYTES * index;
}

fn unit_weight(unit: i32, index: i32) -> i32 {
  return section_i8(SECTION_RESTORATION, unit + UNIT_WEIGHTS + index);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) tile: vec3u, @builtin(local_invocation_index) lane_index: u32) {
  let lane = i32(lane_index);
  let index = i32(tile.z);
  let plane = picture.plane[index];
  let corner = vec2i(tile.xy) * vec2i(TILE_WIDTH, TILE_HEIGHT) + vec2i(0, stripe_top(index, 0));
  let stripe = stripe_of(index, corner.y);
  let unit = unit_at(index, stripe, corner.x);
  var kind: i32 = RESTORE_NONE;
  if unit_grid(index).x > 0 && is_in_plane(plane, corner) { kind = section_u8(SECTION_RESTORATION, unit + UNIT_TYPE); }

  for (var i = lane; kind != RESTORE_NONE && i < WINDOW_WIDTH * WINDOW_HEIGHT; i += LANES) {
    window[i] = stripe_sample(index, stripe, corner + vec2i(i % WINDOW_WIDTH, i / WINDOW_WIDTH) - MARGIN);
  }
  workgroupBarrier();
  if kind == RESTORE_WIENER { filter_rows(unit, lane); }
  if kind == RESTORE_SELF_GUIDED { measure_boxes(unit, lane); }
  workgroupBarrier();

  let inside = vec2i(4 * lane % TILE_WIDTH, 4 * lane / TILE_WIDTH);
  let at = corner + inside;
  if at.y < 0 || !is_in_plane(plane, at) { return; }
  var quad = source_quad(plane, at.x, at.y);
  if at.y < shown_size(index).y {
    if kind == RESTORE_WIENER { quad = wiener_quad(unit, inside); }
    if kind == RESTORE_SELF_GUIDED { quad = self_guided_quad(unit, inside); }
  }
  store_quad(plane, at.x, at.y, clip_quad(quad, picture.luma_depth));
}

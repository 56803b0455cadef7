// The Wiener filter (section 7.17.4). `halfway` has the window's rows, filtered horizontally.

// Taps 0 to 3 of the seven, which are symmetric. `first` is 0 for the vertical filter and 3 for the horizontal.
fn wiener_taps(unit: i32, first: i32) -> vec4i {
  let outer = vec3i(unit_weight(unit, first), unit_weight(unit, first + 1), unit_weight(unit, first + 2));
  return vec4i(outer, 128 - 2 * (outer.x + outer.y + outer.z));
}

fn filter_rows(unit: i32, lane: i32) {
  let taps = wiener_taps(unit, 3);
  let offset = 1i << (picture.luma_depth + 6 - first_rounding());
  for (var i = lane; i < TILE_WIDTH * WINDOW_HEIGHT; i += LANES) {
    let x = i % TILE_WIDTH;
    let y = i / TILE_WIDTH - MARGIN;
    let sum = dot(window_quad(x - 3, y), taps) + dot(window_quad(x, y).wzy, taps.xyz);
    halfway[i] = clamp(round2(sum, first_rounding()), -offset, 3 * offset - 1);
  }
}

fn wiener_quad(unit: i32, at: vec2i) -> vec4i {
  let taps = wiener_taps(unit, 0);
  var sums = vec4i(0);
  for (var tap = 0; tap < 7; tap++) {
    let i = (at.y + tap) * TILE_WIDTH + at.x;
    sums += taps[min(tap, 6 - tap)] * vec4i(halfway[i], halfway[i + 1], halfway[i + 2], halfway[i + 3]);
  }
  return round_shift(sums, 14 - first_rounding());
}

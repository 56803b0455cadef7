// Warped prediction of 4x4 samples (section 7.11.3.5), up to but without InterRound1. `warp` is the index of the
// warp's first word in the extras section.

fn warp_pair(warp: i32, index: i32) -> vec2i {
  return vec2i(section_word(SECTION_EXTRAS, warp + index), section_word(SECTION_EXTRAS, warp + index + 1));
}

// One coordinate of where a luma position lands in a plane: the sample, and 65536ths of one. Together they can need
// more than 32 bits.
fn warped_coordinate(luma: vec2i, factors: vec2i, offset: i32, subsampling: u32) -> vec2i {
  let low = dot(vec2u(luma), vec2u(factors & vec2i(0xffff))) + u32(offset & 0xffff);
  let whole = dot(luma, factors >> vec2u(16)) + (offset >> 16) + i32(low >> 16);
  return vec2i(whole >> subsampling, (((whole << 16) | i32(low & 0xffff)) >> subsampling) & 0xffff);
}

// The entries of Warped_Filters for positions in 65536ths of a sample.
fn warp_phases(positions: vec4i) -> vec4i {
  return round_shift(positions, 10) + 64;
}

fn warped_patch(warp: i32, reference: i32, plane_index: i32, at: vec2i) -> Patch {
  let plane = shown_plane_of(reference, plane_index);
  let shift = plane_shift(plane_index);
  let middle = (at & vec2i(-8)) + 4;
  let inside = at - middle;
  let x = warped_coordinate(middle << shift, warp_pair(warp, 2), warp_pair(warp, 0).x, shift.x);
  let y = warped_coordinate(middle << shift, warp_pair(warp, 4), warp_pair(warp, 0).y, shift.y);
  // Alpha and beta, then gamma and delta.
  let across = unpack_halves(warp_pair(warp, WARP_SHEARS / 4).x);
  let down = unpack_halves(warp_pair(warp, WARP_SHEARS / 4).y);
  let columns = inside.x + COLUMNS;
  var sums: Patch;
  for (var line = inside.y - 3; line < inside.y + 8; line++) {
    let taps = row_taps(TABLE_WARPED_FILTERS, warp_phases(x.y + across.x * columns + across.y * line));
    let samples = filter_neighbouring(plane, x.x + inside.x - 3, y.x + line, taps);
    for (var row = 0; row < 4; row++) {
      let phases = warp_phases(y.y + down.x * columns + down.y * (inside.y + row));
      let distance = line + 3 - inside.y - row;
      sums[row] += samples * vec4i(
        tap_at(TABLE_WARPED_FILTERS, phases.x, distance),
        tap_at(TABLE_WARPED_FILTERS, phases.y, distance),
        tap_at(TABLE_WARPED_FILTERS, phases.z, distance),
        tap_at(TABLE_WARPED_FILTERS, phases.w, distance),
      );
    }
  }
  return sums;
}

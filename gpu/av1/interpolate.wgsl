// Prediction of 4x4 samples by a motion vector (sections 7.11.3.3 and 7.11.3.4), up to but without InterRound1.

const UNSCALED = 1 << 14;

struct Taps {
  low: vec4i,
  high: vec4i,
}

// A filter for each of four columns.
alias RowTaps = array<Taps, 4>;

// A rectangle of a plane, and how it moves.
struct Motion {
  corner: vec2i,
  size: vec2i,
  // An index of the header's references.
  reference: i32,
  vector: vec2i,
  // As BLOCK_FILTERS.
  filters: i32,
}

fn taps_of(table: i32, index: i32) -> Taps {
  return Taps(table_quad(table, 2 * index), table_quad(table, 2 * index + 1));
}

fn row_taps(table: i32, indices: vec4i) -> RowTaps {
  return RowTaps(taps_of(table, indices.x), taps_of(table, indices.y), taps_of(table, indices.z), taps_of(table, indices.w));
}

fn shown_luma_of(reference: i32) -> vec2i {
  return vec2i(picture.references[reference].crop_width, picture.references[reference].crop_height);
}

// A reference ends where its shown part does.
fn shown_plane_of(reference: i32, plane: i32) -> Plane {
  let whole = reference_plane(reference, plane);
  let size = plane_size(plane, shown_luma_of(reference));
  return Plane(whole.offset, whole.stride, size.x, size.y);
}

fn four_samples(plane: Plane, x: i32, y: i32) -> vec4i {
  return vec4i(
    reference_sample(plane, x, y),
    reference_sample(plane, x + 1, y),
    reference_sample(plane, x + 2, y),
    reference_sample(plane, x + 3, y),
  );
}

// The horizontal filter at four columns in a row, whose first reads from `x` on.
fn filter_neighbouring(plane: Plane, x: i32, y: i32, taps: RowTaps) -> vec4i {
  let a = four_samples(plane, x, y);
  let b = four_samples(plane, x + 4, y);
  let c = four_samples(plane, x + 8, y);
  let sums = vec4i(
    dot(a, taps[0].low) + dot(b, taps[0].high),
    dot(vec4i(a.yzw, b.x), taps[1].low) + dot(vec4i(b.yzw, c.x), taps[1].high),
    dot(vec4i(a.zw, b.xy), taps[2].low) + dot(vec4i(b.zw, c.xy), taps[2].high),
    dot(vec4i(a.w, b.xyz), taps[3].low) + dot(vec4i(b.w, c.xyz), taps[3].high),
  );
  return round_shift(sums, first_rounding());
}

// The same at any four columns, with these entries of Subpel_Filters.
fn filter_scattered(plane: Plane, x: vec4i, y: i32, phases: vec4i) -> vec4i {
  var sums = vec4i(0);
  for (var part = 0; part < 8; part++) {
    let column = part >> 1;
    let taps = table_quad(TABLE_SUBPEL_FILTERS, 2 * phases[column] + (part & 1));
    sums[column] += dot(four_samples(plane, x[column] + 4 * (part & 1), y), taps);
  }
  return round_shift(sums, first_rounding());
}

// startX and startY. The product is split, as it can need more than 32 bits.
fn scaled_start(sixteenths: vec2i, scale: vec2i) -> vec2i {
  let high = ((sixteenths + 8) >> vec2u(8)) * scale;
  let low = ((sixteenths + 8) & vec2i(255)) * scale - 8 * UNSCALED;
  let is_negative = high + (low >> vec2u(8)) < vec2i(0);
  return high + ((low + 128 - vec2i(is_negative)) >> vec2u(8)) + 32;
}

// The entries of Subpel_Filters for positions in 1024ths of a sample. Short sides have filters of their own.
fn phases_at(positions: vec4i, kind: i32, side: i32) -> vec4i {
  let short_kind = select(4 + (kind & 1), kind, kind == INTERPOLATION_BILINEAR);
  return 16 * select(kind, short_kind, side <= 4) + ((positions >> vec4u(6)) & vec4i(15));
}

// The tap for a row that is `distance` below the first that a filter reads.
fn tap_at(table: i32, phase: i32, distance: i32) -> i32 {
  return select(0, table_i16(table, 8 * phase + (distance & 7)), u32(distance) < 8);
}

fn moved_patch(motion: Motion, plane_index: i32, at: vec2i) -> Patch {
  let plane = shown_plane_of(motion.reference, plane_index);
  let ratio = (shown_luma_of(motion.reference) * UNSCALED + shown_size(0) / 2) / shown_size(0);
  let scale = clamp(ratio, vec2i(UNSCALED / 16), vec2i(2 * UNSCALED));
  let pace = (scale + 8) >> vec2u(4);
  let sixteenths = 16 * motion.corner + ((2 * motion.vector) >> plane_shift(plane_index));
  let start = scaled_start(sixteenths, scale) + pace * (at - motion.corner);
  let xs = start.x + pace.x * COLUMNS;
  let ys = start.y + pace.y * COLUMNS;
  let lefts = (xs >> vec4u(10)) - 3;
  let tops = (ys >> vec4u(10)) - 3;
  let across = phases_at(xs, (motion.filters >> 2) & 3, motion.size.x);
  let down = phases_at(ys, motion.filters & 3, motion.size.y);
  let taps = row_taps(TABLE_SUBPEL_FILTERS, across);
  var sums: Patch;
  for (var y = tops.x; y < tops.w + 8; y++) {
    let weights = vec4i(
      tap_at(TABLE_SUBPEL_FILTERS, down.x, y - tops.x),
      tap_at(TABLE_SUBPEL_FILTERS, down.y, y - tops.y),
      tap_at(TABLE_SUBPEL_FILTERS, down.z, y - tops.z),
      tap_at(TABLE_SUBPEL_FILTERS, down.w, y - tops.w),
    );
    if all(weights == vec4i(0)) { continue; }
    var row: vec4i;
    if pace.x == 1024 {
      row = filter_neighbouring(plane, lefts.x, y, taps);
    } else {
      row = filter_scattered(plane, lefts, y, across);
    }
    sums = Patch(sums[0] + weights.x * row, sums[1] + weights.y * row, sums[2] + weights.z * row, sums[3] + weights.w * row);
  }
  return sums;
}

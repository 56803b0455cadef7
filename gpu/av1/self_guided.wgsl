// The self-guided filter (sections 7.17.2 and 7.17.3). For the boxes of radius 2 and then of radius 1, around each
// sample of the tile and one more on every side, `halfway` has A in the low bits and B above.

const BOX_COLUMNS = TILE_WIDTH + 2;
const BOX_COUNT = BOX_COLUMNS * (TILE_HEIGHT + 2);
const A_BITS = 9;

// eps, or 0 if the unit does not use boxes of this radius.
fn box_strength(unit: i32, radius: i32) -> i32 {
  return table_u8(TABLE_GUIDED_STRENGTHS, 2 * section_u8(SECTION_RESTORATION, unit + UNIT_GUIDED_SET) + 2 - radius);
}

fn first_box(radius: i32) -> i32 {
  return (2 - radius) * BOX_COUNT;
}

// Two of the products need all 32 bits.
fn measure_box(at: vec2i, radius: i32, strength: i32) -> i32 {
  let side = 2 * radius + 1;
  let count = side * side;
  var sum = 0;
  var squares = 0;
  for (var y = at.y - radius; y <= at.y + radius; y++) {
    let middle = vec3i(window_sample(at.x - 1, y), window_sample(at.x, y), window_sample(at.x + 1, y));
    let ends = (radius - 1) * vec2i(window_sample(at.x - 2, y), window_sample(at.x + 2, y));
    sum += middle.x + middle.y + middle.z + ends.x + ends.y;
    squares += dot(middle, middle) + dot(ends, ends);
  }
  let extra_bits = picture.luma_depth - 8;
  let coarse_sum = round2(sum, extra_bits);
  let variance = max(0, round2(squares, 2 * extra_bits) * count - coarse_sum * coarse_sum);
  let divisor = count * count * strength;
  let z = i32((u32(variance) * u32(((1 << 20) + divisor / 2) / divisor) + (1u << 19)) >> 20);
  let a = select(max(1, ((z << 8) + z / 2) / (z + 1)), 256, z >= 255);
  let b = (u32((256 - a) * sum) * u32((4096 + count / 2) / count) + 2048) >> 12;
  return a | (i32(b) << A_BITS);
}

fn measure_boxes(unit: i32, lane: i32) {
  for (var radius = 1; radius <= 2; radius++) {
    let strength = box_strength(unit, radius);
    for (var i = lane; strength > 0 && i < BOX_COUNT; i += LANES) {
      let at = vec2i(i % BOX_COLUMNS, i / BOX_COLUMNS) - 1;
      if radius == 1 || (at.y & 1) == 1 { halfway[first_box(radius) + i] = measure_box(at, radius, strength); }
    }
  }
}

// The array F. The larger boxes are only on odd rows.
fn box_filtered(at: vec2i, radius: i32) -> vec4i {
  var a = vec4i(0);
  var b = vec4i(0);
  for (var neighbour = 0; neighbour < 9; neighbour++) {
    let offset = vec2i(neighbour % 3, neighbour / 3) - 1;
    var weight = 3 + i32(offset.x == 0 || offset.y == 0);
    if radius == 2 { weight = ((at.y + offset.y) & 1) * (5 + i32(offset.x == 0)); }
    let i = first_box(radius) + (at.y + offset.y + 1) * BOX_COLUMNS + at.x + offset.x + 1;
    let boxes = vec4i(halfway[i], halfway[i + 1], halfway[i + 2], halfway[i + 3]);
    a += weight * (boxes & vec4i((1 << A_BITS) - 1));
    b += weight * (boxes >> vec4u(A_BITS));
  }
  return round_shift(a * window_quad(at.x, at.y) + b, select(9u, 8u, radius == 2 && (at.y & 1) == 1));
}

fn self_guided_quad(unit: i32, at: vec2i) -> vec4i {
  let own = window_quad(at.x, at.y) << vec4u(4);
  var sums = 128 * own;
  for (var radius = 1; radius <= 2; radius++) {
    let weight = select(128 - unit_weight(unit, 0) - unit_weight(unit, 1), unit_weight(unit, 0), radius == 2);
    if box_strength(unit, radius) > 0 { sums += weight * (box_filtered(at, radius) - own); }
  }
  return round_shift(sums, 11);
}

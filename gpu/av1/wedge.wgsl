// Wedge masks (section 7.11.3.11), worked out sample by sample. A mask's weights are out of 64.

const WEDGE_HORIZONTAL = 0;
const WEDGE_VERTICAL = 1;
const WEDGE_OBLIQUE_27 = 2;
const WEDGE_OBLIQUE_117 = 4;
const WEDGE_OBLIQUE_153 = 5;

struct Wedge {
  direction: i32,
  // Where the block lies in the master mask.
  corner: vec2i,
  is_inverted: bool,
}

fn wedge_weight(wedge: Wedge, inside: vec2i) -> i32 {
  let direction = wedge.direction;
  let is_turned = direction == WEDGE_HORIZONTAL || direction == WEDGE_OBLIQUE_27 || direction == WEDGE_OBLIQUE_153;
  let is_mirrored = direction >= WEDGE_OBLIQUE_117;
  var at = select(wedge.corner + inside, (wedge.corner + inside).yx, is_turned);
  if is_mirrored { at.x = 63 - at.x; }
  let is_upright = direction <= WEDGE_VERTICAL;
  let x = select(at.x - 16 + ((at.y + 1) >> 1), at.x, is_upright) - 28;
  let slope = table_u8(TABLE_WEDGE_SLOPES, 8 * select(at.y & 1, 2, is_upright) + (x & 7));
  let weight = select(select(slope, 64, x > 7), 0, x < 0);
  return select(weight, 64 - weight, is_mirrored != wedge.is_inverted);
}

// `code` is wedge_index, plus 16 times wedge_sign.
fn wedge_of(size: vec2i, code: i32) -> Wedge {
  let entry = 3 * (16 * select(i32(size.y < size.x), 2, size.x == size.y) + (code & 15));
  let eighths = vec2i(table_u8(TABLE_WEDGE_CODEBOOK, entry + 1), table_u8(TABLE_WEDGE_CODEBOOK, entry + 2));
  var wedge = Wedge(table_u8(TABLE_WEDGE_CODEBOOK, entry), 32 - eighths * size / 8, false);
  let count = size.x + size.y - 1;
  var border = count / 2;
  for (var i = 1 - size.y; i < size.x; i++) { border += wedge_weight(wedge, max(vec2i(0), vec2i(i, -i))); }
  wedge.is_inverted = (border < 32 * count) != (code >= 16);
  return wedge;
}

// The weights of a quad in a plane that is subsampled against the mask (section 7.11.3.14).
fn wedge_quad(wedge: Wedge, inside: vec2i, subsampling: vec2u) -> vec4i {
  let spread = subsampling.x + subsampling.y;
  var sums = vec4i(0);
  for (var term = 0; term < 4i << spread; term++) {
    let part = vec2i(term >> 2, term >> 3) & vec2i(subsampling);
    sums[term & 3] += wedge_weight(wedge, ((inside + vec2i(term & 3, 0)) << subsampling) + part);
  }
  return round_shift(sums, spread);
}

fn mixed(first: vec4i, second: vec4i, weights: vec4i, extra_bits: u32) -> vec4i {
  return round_shift(weights * first + (64 - weights) * second, 6 + extra_bits);
}

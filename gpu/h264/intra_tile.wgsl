// One plane of an intra macroblock in workgroup memory, with the column on its left and the row above.

const LANES = 64;
// From the corner to the last sample above and to the right.
const TILE_STRIDE = 25;

var<workgroup> tile: array<i32, 17 * TILE_STRIDE>;

fn tile_index(sample: vec2i) -> i32 {
  return (sample.y + 1) * TILE_STRIDE + sample.x + 1;
}

fn tile_at(x: i32, y: i32) -> i32 {
  return tile[tile_index(vec2i(x, y))];
}

fn tile_quad(sample: vec2i) -> vec4i {
  let at = tile_index(sample);
  return vec4i(tile[at], tile[at + 1], tile[at + 2], tile[at + 3]);
}

// Whether intra prediction may use a sample of that column or row.
fn has_neighbour(macroblock: Macroblock, size: vec2i, sample: vec2i) -> bool {
  if sample.y >= 0 { return has(macroblock, select(HAS_LOWER_LEFT, HAS_UPPER_LEFT, 2 * sample.y < size.y)); }
  if sample.x < 0 { return has(macroblock, HAS_TOP_LEFT); }
  return has(macroblock, select(HAS_TOP_RIGHT, HAS_TOP, sample.x < size.x));
}

// Samples that are not available stay 0.
fn load_neighbours(macroblock: Macroblock, plane: i32, lane: i32) {
  let size = macroblock_size(plane);
  let sample = select(vec2i(-1, lane - TILE_STRIDE), vec2i(lane - 1, -1), lane < TILE_STRIDE);
  let is_middle = all(sample == vec2i(-1, 7)) && is_full_plane(plane) && has(macroblock, HAS_MIDDLE_LEFT);
  if sample.y >= size.y || sample.x >= size.x + 8 || !(is_middle || has_neighbour(macroblock, size, sample)) { return; }
  let area = area_of(plane, macroblock.position, has(macroblock, MB_FIELD));
  tile[tile_index(sample)] = load_sample(area.rows, area.origin.x + sample.x, area.origin.y + sample.y);
}

// What DC modes predict from the sums of `count` samples above and on the left, of which some may not be `used`.
fn mean_of(sums: vec2i, used: vec2<bool>, count: i32, depth: u32) -> i32 {
  if !any(used) { return 1i << (depth - 1); }
  let total = count * dot(vec2i(used), vec2i(1));
  return (dot(sums, vec2i(used)) + total / 2) / total;
}

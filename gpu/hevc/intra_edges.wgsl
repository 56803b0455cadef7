// The neighbouring samples of an intra block (8.4.4.2.2, 8.4.4.2.3), as one line in workgroup memory. Place 0 is the
// corner, positive places run along the row above, and negative ones down the left column.

const MODE_PLANAR = 0;
const MODE_DC = 1;
const MODE_HORIZONTAL = 10;
const MODE_DIAGONAL = 18;
const MODE_VERTICAL = 26;

const SLOT_EDGE_SAMPLES = 4 * LARGEST_SLOT_BLOCK + 1;
const NO_PLACE = 0x7fffffff;

// A part for each slot, or the whole for one larger block.
var<workgroup> raw_edges: array<i32, ROUND_SLOTS * SLOT_EDGE_SAMPLES>;
var<workgroup> edges: array<i32, ROUND_SLOTS * SLOT_EDGE_SAMPLES>;

// A block, as one lane of its team sees it.
struct IntraBlock {
  transform: i32,
  flags: i32,
  neighbours: i32,
  plane: i32,
  origin: vec2i,
  log2_size: u32,
  size: i32,
  mode: i32,
  // Index of place 0 in the edge arrays.
  corner: i32,
  team_size: i32,
  // This lane's number in the team.
  rank: i32,
}

// The place whose sample stands at `place`: itself if available, or else the nearest available one before it, or
// else the first available one.
fn substitute(block: IntraBlock, place: i32) -> i32 {
  let above = bit_field(block.neighbours, 0, NEIGHBOURS_LEFT_SHIFT);
  let left = bit_field(block.neighbours, NEIGHBOURS_LEFT_SHIFT, NEIGHBOURS_LEFT_SHIFT);
  let has_corner = (block.flags & FLAG_CORNER_AVAILABLE) != 0;
  let cell = u32(max(abs(place) - 1, 0)) >> 2;
  let above_so_far = select(0, above & ((2i << cell) - 1), place > 0);
  if above_so_far != 0 { return min(place, 4 * firstLeadingBit(above_so_far) + 4); }
  if place >= 0 && has_corner { return 0; }
  let left_so_far = select(left, (left >> cell) << cell, place < 0);
  if left_so_far != 0 { return min(place, -4 * firstTrailingBit(left_so_far) - 1); }
  if left != 0 { return -4 * firstLeadingBit(left) - 4; }
  if has_corner { return 0; }
  return select(NO_PLACE, 4 * firstTrailingBit(above) + 1, above != 0);
}

fn gather_edges(block: IntraBlock) {
  let plane = picture.plane[block.plane];
  for (var place = block.rank - 2 * block.size; place <= 2 * block.size; place += block.team_size) {
    let origin = substitute(block, place);
    var sample = 1i << (bit_depth(block.plane) - 1);
    if origin != NO_PLACE {
      let at = block.origin - 1 + max(vec2i(origin, -origin), vec2i(0));
      sample = load_sample(plane, at.x, at.y);
    }
    raw_edges[block.corner + place] = sample;
  }
}

fn uses_tool(tool: i32) -> bool {
  return (section_word(SECTION_PARAMETERS, PARAMETER_TOOLS) & tool) != 0;
}

// filterFlag.
fn is_smoothed(block: IntraBlock) -> bool {
  let distance = min(abs(block.mode - MODE_HORIZONTAL), abs(block.mode - MODE_VERTICAL));
  let threshold = select(select(0, 1, block.size == 16), 7, block.size == 8);
  return block.size > 4 && block.mode != MODE_DC && distance > threshold &&
    all(plane_shift(block.plane) == vec2u(0)) && !uses_tool(TOOL_INTRA_SMOOTHING_DISABLED);
}

// biIntFlag.
fn is_flat(block: IntraBlock) -> bool {
  if block.size != 32 || block.plane != 0 || !uses_tool(TOOL_STRONG_INTRA_SMOOTHING) { return false; }
  let corner = block.corner;
  let middles = vec2i(raw_edges[corner + 32], raw_edges[corner - 32]);
  let ends = vec2i(raw_edges[corner + 64], raw_edges[corner - 64]);
  return all(abs(raw_edges[corner] + ends - 2 * middles) < vec2i(1i << (picture.luma_depth - 5)));
}

fn smooth_edges(block: IntraBlock) {
  let smoothed = is_smoothed(block);
  let bilinear = smoothed && is_flat(block);
  let reach = 2 * block.size;
  for (var place = block.rank - reach; place <= reach; place += block.team_size) {
    let at = block.corner + place;
    var sample = raw_edges[at];
    if bilinear {
      let end = raw_edges[block.corner + sign(place) * 64];
      sample = ((64 - abs(place)) * raw_edges[block.corner] + abs(place) * end + 32) >> 6;
    } else if smoothed && abs(place) < reach {
      sample = (raw_edges[at - 1] + 2 * sample + raw_edges[at + 1] + 2) >> 2;
    }
    edges[at] = sample;
  }
}

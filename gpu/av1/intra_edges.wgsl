// What a record says of its intra prediction, and the samples above and to the left of it (section 7.11.2.1).

// Each is also the axis that the edge runs along.
const ABOVE = 0;
const LEFT = 1;
// Entries -1 to 127.
const EDGE_WORDS = 129;

struct Intra {
  block: Transform,
  mode: i32,
  parameter: i32,
  flags: i32,
  detail: i32,
  // pAngle, or 135 if the mode is not directional.
  angle: i32,
}

// AboveRow and LeftCol.
var<workgroup> edges: array<i32, 2 * EDGE_WORDS>;

fn is_directional(mode: i32) -> bool {
  return mode >= V_PRED && mode <= D67_PRED;
}

fn intra_at(index: i32) -> Intra {
  let block = transform_at(index);
  let fields = unpack_signed_bytes(control[block.record + TRANSFORM_PREDICTION]);
  let angle = select(135, table_u8(TABLE_MODE_ANGLES, fields.x) + 3 * fields.y, is_directional(fields.x));
  return Intra(block, fields.x, fields.y, fields.z, control[block.record + TRANSFORM_DETAIL], angle);
}

fn has_flag(intra: Intra, flag: i32) -> bool {
  return (intra.flags & flag) != 0;
}

// Here and below, a pair is for the edge above and the edge to the left.
fn has_edges(intra: Intra) -> vec2<bool> {
  return vec2(has_flag(intra, INTRA_HAS_ABOVE), has_flag(intra, INTRA_HAS_LEFT));
}

// How many samples the prediction reads.
fn edge_lengths(intra: Intra) -> vec2i {
  return intra.block.size + vec2i(vec2(intra.angle < 90, 180 < intra.angle)) * intra.block.size.yx;
}

// How far the picture goes from the block's corner.
fn room_of(block: Transform) -> vec2i {
  return vec2i(picture.plane[block.plane].width, picture.plane[block.plane].height) - block.corner;
}

fn edge(side: i32, index: i32) -> i32 {
  return edges[side * EDGE_WORDS + 1 + index];
}

fn edge_quad(side: i32, index: i32) -> vec4i {
  return vec4i(edge(side, index), edge(side, index + 1), edge(side, index + 2), edge(side, index + 3));
}

fn neighbouring_sample(intra: Intra, side: i32, index: i32) -> i32 {
  let block = intra.block;
  let has = has_edges(intra);
  if !any(has) { return (1i << (picture.luma_depth - 1)) + select(2 * side - 1, 0, index < 0); }
  // The corner, or the sample nearest to it, also stands in for an edge that is missing.
  var at = -vec2i(has.yx);
  if index >= 0 && has[side] {
    let goes_on = vec2(has_flag(intra, INTRA_HAS_ABOVE_RIGHT), has_flag(intra, INTRA_HAS_BELOW_LEFT));
    let decoded = min(room_of(block), block.size << vec2u(goes_on));
    at[side] = min(index, decoded[side] - 1);
  }
  return load_sample(picture.plane[block.plane], block.corner.x + at.x, block.corner.y + at.y);
}

// Numbers the entries of both edges, corners included, so that lanes can share them out.
fn entry_count(intra: Intra) -> i32 {
  return edge_lengths(intra).x + edge_lengths(intra).y + 2;
}

// An entry's side and index.
fn entry_at(intra: Intra, entry: i32) -> vec2i {
  let above = edge_lengths(intra).x + 1;
  return select(vec2i(LEFT, entry - above - 1), vec2i(ABOVE, entry - 1), entry < above);
}

fn gather_edges(intra: Intra, lane: i32) {
  for (var entry = lane; entry < entry_count(intra); entry += BATCH_LANES) {
    let at = entry_at(intra, entry);
    edges[at.x * EDGE_WORDS + 1 + at.y] = neighbouring_sample(intra, at.x, at.y);
  }
}

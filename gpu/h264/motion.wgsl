// Inter prediction (8.4.2), both lists and their weights, and the residual. A workgroup takes a macroblock. In luma
// four lanes share a 4x4 block: each computes a column, and then stores a row.

const LANES = 64;

var<workgroup> columns: array<vec4i, LANES>;

fn predict_full_plane(macroblock: Macroblock, plane: i32, lane: i32) {
  let block = vec2i((lane >> 2) & 3, lane >> 4);
  let first = area_of(plane, macroblock.position, has(macroblock, MB_FIELD)).origin + 4 * block + vec2i(lane & 3, 0);
  var entries = vec2i(UNUSED);
  var predictions: array<vec4i, 2>;
  for (var list = 0; list < 2; list++) {
    if !uses_list(macroblock, list) { continue; }
    let motion = motion_of(macroblock, block, list);
    let is_used = motion.entry != UNUSED;
    var rows: Plane;
    if is_used { rows = rows_of_entry(motion.entry, plane); }
    let window = open_window(lane, is_used, rows, first + (motion.vector >> vec2u(2)));
    if is_used { predictions[list] = interpolate(lane, window, motion.vector & vec2i(3), bit_depth(plane)); }
    entries[list] = motion.entry;
  }
  workgroupBarrier();
  columns[lane] = weigh(macroblock, plane, entries, predictions[0], predictions[1]);
  workgroupBarrier();
  let row = lane & 3;
  let at = lane - row;
  let quad = vec4i(columns[at][row], columns[at + 1][row], columns[at + 2][row], columns[at + 3][row]);
  reconstruct_quad(macroblock, plane, 4 * block + vec2i(0, row), quad);
}

// Two neighbouring samples of subsampled chroma (8.4.2.2.2).
fn interpolate_chroma(plane: i32, first: vec2i, motion: Motion) -> vec2i {
  let rows = rows_of_entry(motion.entry, plane);
  let field_offset = control[motion.entry + REFERENCE_PICTURE] >> REFERENCE_CHROMA_OFFSET_SHIFT;
  let eighths = vec2i(motion.vector.x, (motion.vector.y << (1 - picture.chroma_shift_y)) + field_offset);
  let at = first + (eighths >> vec2u(3));
  let fraction = eighths & vec2i(7);
  var down: vec3i;
  for (var x = 0; x < 3; x++) {
    let upper = reference_sample(rows, at.x + x, at.y);
    down = vec3i(down.yz, (8 - fraction.y) * upper + fraction.y * reference_sample(rows, at.x + x, at.y + 1));
  }
  return ((8 - fraction.x) * down.xy + fraction.x * down.yz + 32) >> vec2u(6);
}

// A lane takes a quad, whose halves belong to different blocks.
fn predict_chroma(macroblock: Macroblock, lane: i32) {
  let plane = 1 + ((lane >> 1) & 1);
  let start = vec2i(4 * (lane & 1), lane >> 2);
  if start.y >= macroblock_size(plane).y { return; }
  let origin = area_of(plane, macroblock.position, has(macroblock, MB_FIELD)).origin;
  var quad: vec4i;
  for (var half = 0; half < 2; half++) {
    let sample = start + vec2i(2 * half, 0);
    var entries: vec2i;
    var pairs: vec4i;
    for (var list = 0; list < 2; list++) {
      let motion = motion_of(macroblock, (sample << plane_shift(plane)) >> vec2u(2), list);
      entries = vec2i(entries.y, motion.entry);
      pairs = pairs.zwxy;
      if motion.entry != UNUSED { pairs = vec4i(pairs.xy, interpolate_chroma(plane, origin + sample, motion)); }
    }
    quad = vec4i(quad.zw, weigh(macroblock, plane, entries, pairs, pairs.zwxy).xy);
  }
  reconstruct_quad(macroblock, plane, start, quad);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let macroblock = macroblock_at(i32(group.y) * picture_columns() + i32(group.x));
  if type_of(macroblock) != TYPE_INTER { return; }
  for (var plane = 0; plane < picture.planes && is_full_plane(plane); plane++) {
    predict_full_plane(macroblock, plane, i32(lane));
  }
  if picture.planes > 1 && !is_full_plane(1) { predict_chroma(macroblock, i32(lane)); }
}

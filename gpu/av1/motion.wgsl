// Inter prediction (section 7.11.3.1). A lane has 8x8 luma samples of a block and their chroma, which it takes in
// patches of 4x4. A patch is made of layers: the block's one or two predictions, and then one for each neighbour that
// its extras list. A batch's shape is log2 of the lanes that a block has.

// The index in the extras section of a neighbour's first byte.
fn neighbour_at(block: i32, index: i32) -> i32 {
  return 4 * block_word(block, BLOCK_EXTRAS) + NEIGHBOUR_BYTES * index;
}

fn is_left(neighbour: i32) -> bool {
  return (section_u8(SECTION_EXTRAS, neighbour + NEIGHBOUR_FILTERS) & NEIGHBOUR_IS_LEFT) != 0;
}

fn shares_chroma(block: i32) -> bool {
  return block_byte(block, BLOCK_MOTION) == MOTION_SHARES_CHROMA;
}

// Gives a motion the rectangle of one part of shared chroma. The block's own is the last.
fn in_shared_part(motion: Motion, block: i32, part: i32) -> Motion {
  let size = luma_size(block) >> plane_shift(1);
  let is_split = i32(size.x == 2);
  let corner = block_corner(block, 1) + 2 * vec2i(part & is_split, part >> u32(is_split));
  return Motion(corner, size, motion.reference, motion.vector, motion.filters);
}

fn own_motion(block: i32, plane: i32, list: i32) -> Motion {
  let reference = block_byte(block, BLOCK_REFERENCE + list) - LAST_FRAME;
  let filters = block_byte(block, BLOCK_FILTERS);
  let motion = Motion(block_corner(block, plane), block_size(block, plane), reference, block_vector(block, list), filters);
  if plane == 0 || !shares_chroma(block) { return motion; }
  return in_shared_part(motion, block, block_byte(block, BLOCK_NEIGHBOURS));
}

// Its rectangle is empty if the neighbour leaves the plane alone.
fn neighbour_motion(block: i32, plane: i32, index: i32) -> Motion {
  let neighbour = neighbour_at(block, index);
  let fields = unpack_bytes(u32(section_word(SECTION_EXTRAS, neighbour >> 2)));
  let vector = unpack_halves(section_word(SECTION_EXTRAS, (neighbour + NEIGHBOUR_VECTOR) >> 2));
  var motion = Motion(vec2i(0), vec2i(0), fields[NEIGHBOUR_REFERENCE] - LAST_FRAME, vector, fields[NEIGHBOUR_FILTERS]);
  if shares_chroma(block) {
    if plane > 0 { motion = in_shared_part(motion, block, index); }
    return motion;
  }
  // Section 7.11.3.10.
  let size = block_size(block, plane);
  if !is_left(neighbour) && size.x * size.y < 64 { return motion; }
  let is_along = vec2(!is_left(neighbour), is_left(neighbour));
  let depth = min(luma_size(block) / 2, vec2i(32));
  motion.corner = block_corner(block, plane) + ((vec2i(is_along) * 4 * fields[NEIGHBOUR_START]) >> plane_shift(plane));
  motion.size = select(depth, vec2i(4 * fields[NEIGHBOUR_LENGTH]), is_along) >> plane_shift(plane);
  return motion;
}

// How much is kept of a quad that lies at `inside` of a neighbour's rectangle.
fn kept_weights(block: i32, index: i32, size: vec2i, inside: vec2i) -> vec4i {
  let x = inside.x + COLUMNS;
  var weights = vec4i(0);
  if !shares_chroma(block) {
    let entries = select(vec4i(size.y + inside.y), size.x + x, is_left(neighbour_at(block, index))) & vec4i(63);
    for (var i = 0; i < 4; i++) { weights[i] = table_u8(TABLE_OVERLAP_MASKS, entries[i]); }
  }
  return select(vec4i(64), weights, (vec4u(x) < vec4u(u32(size.x))) & vec4(u32(inside.y) < u32(size.y)));
}

fn predict_patch(block: i32, wedge: Wedge, plane: i32, inside: vec2i) {
  let at = block_corner(block, plane) + inside;
  let lists = 1 + i32(block_byte(block, BLOCK_SECOND_REFERENCE) != 0);
  let warps = block_byte(block, BLOCK_MOTION) & (MOTION_WARPS_FIRST | MOTION_WARPS_SECOND);
  var result: Patch;
  for (var layer = 0; layer < lists + block_byte(block, BLOCK_NEIGHBOURS); layer++) {
    var motion: Motion;
    if layer < lists {
      motion = own_motion(block, plane, layer);
    } else {
      motion = neighbour_motion(block, plane, layer - lists);
    }
    if any(at + 4 <= motion.corner) || any(at >= motion.corner + motion.size) { continue; }
    var sums: Patch;
    if (warps & (MOTION_WARPS_FIRST << u32(layer))) != 0 && all(motion.size >= vec2i(8)) {
      let warp = block_word(block, BLOCK_EXTRAS) + WARP_BYTES / 4 * (layer & warps);
      sums = warped_patch(warp, motion.reference, plane, at);
    } else {
      sums = moved_patch(motion, plane, at);
    }
    for (var row = 0; row < 4; row++) {
      var quad = round_shift(sums[row], select(7 + compound_bits(), 7, lists == 2));
      if lists == 1 { quad = clip_quad(quad, picture.luma_depth); }
      if layer >= lists {
        quad = mixed(result[row], quad, kept_weights(block, layer - lists, motion.size, at + vec2i(0, row) - motion.corner), 0);
      } else if layer == 1 {
        let weights = compound_weights(block, wedge, plane, inside + vec2i(0, row), result[row] - quad);
        quad = clip_quad(mixed(result[row], quad, weights, compound_bits()), picture.luma_depth);
      }
      result[row] = quad;
    }
  }
  store_patch(picture.plane[plane], at, false, result);
}

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let batch = batch_of(workgroup_id);
  let lanes = 1i << u32(batch.shape);
  if i32(lane) / lanes >= batch.count { return; }
  let block = block_in_slot(batch, i32(lane) / lanes);
  var wedge: Wedge;
  if block_byte(block, BLOCK_SECOND_REFERENCE) != 0 && block_byte(block, BLOCK_BLEND) == BLEND_WEDGE {
    wedge = wedge_of(luma_size(block), block_byte(block, BLOCK_BLEND_DETAIL));
  }
  let cells = (luma_size(block) + 7) / 8;
  for (var cell = i32(lane) % lanes; cell < cells.x * cells.y; cell += lanes) {
    for (var part = 0; part < 4 * block_planes(block); part++) {
      let plane = part >> 2;
      let cell_size = min(vec2i(8) >> plane_shift(plane), block_size(block, plane));
      let in_cell = 4 * vec2i(part & 1, (part >> 1) & 1);
      let inside = vec2i(cell % cells.x, cell / cells.x) * cell_size + in_cell;
      if all(in_cell < cell_size) && is_in_plane(picture.plane[plane], block_corner(block, plane) + inside) {
        predict_patch(block, wedge, plane, inside);
      }
    }
  }
}

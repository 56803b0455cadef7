// The motion and the weights of a 4x4 block (8.4.2.3, 8.4.3).

const UNUSED = -1;

// How a block predicts from one list.
struct Motion {
  // Index in `control` of its entry of `references`, or UNUSED.
  entry: i32,
  vector: vec2i,
}

fn uses_list(macroblock: Macroblock, list: i32) -> bool {
  const SIGN_BITS = 0x80808080u;
  return (u32(control[macroblock.at + MB_REFERENCES + list]) & SIGN_BITS) != SIGN_BITS;
}

// A partition's first quadrant, or block, speaks for all of it. Returns where that of a cell of a 2x2 grid is.
fn partition_start(shape: i32, cell: vec2i) -> vec2i {
  return cell & vec2i(shape >> 1, shape) & vec2i(1);
}

// `block` counts 4x4 blocks in the macroblock.
fn motion_of(macroblock: Macroblock, block: vec2i, list: i32) -> Motion {
  let corner = partition_start(macroblock.info >> MB_SHAPE_SHIFT, block >> vec2u(1));
  let quadrant = 2 * corner.y + corner.x;
  let index = signed_field(control[macroblock.at + MB_REFERENCES + list], u32(8 * quadrant), 8);
  var vector = control[macroblock.at + MB_VECTORS + 4 * list + quadrant];
  if (macroblock.info & MB_SMALL_BLOCKS) != 0 {
    let first = 2 * corner + partition_start(macroblock.info >> u32(MB_QUADRANT_SHAPES_SHIFT + 2 * quadrant), block);
    let vectors = control[macroblock.at + MB_VECTORS] * VECTOR_SET_WORDS;
    vector = section_word(SECTION_VECTORS, vectors + 16 * list + 4 * first.y + first.x);
  }
  let lengths = vec2i(slice_word(macroblock, SLICE_LIST_LENGTHS), slice_word(macroblock, SLICE_LIST_LENGTHS + 1));
  var start = list * lengths.x;
  if has(macroblock, MB_FIELD) { start = 2 * start + (lengths.x + lengths.y) * (1 + 2 * (macroblock.position.y & 1)); }
  let entry = slice_word(macroblock, SLICE_FIRST_REFERENCE) + start + index;
  return Motion(select(section_start(SECTION_REFERENCES) + entry * REFERENCE_WORDS, UNUSED, index < 0), unpack_halves(vector));
}

// The frame or field that an entry names.
fn rows_of_entry(entry: i32, plane: i32) -> Plane {
  let named = control[entry + REFERENCE_PICTURE];
  let structure = bit_field(named, REFERENCE_STRUCTURE_SHIFT, 2);
  let rows = reference_plane(named & REFERENCE_INDEX_MASK, plane);
  if structure == STRUCTURE_FRAME { return rows; }
  return field_of(rows, structure - STRUCTURE_TOP_FIELD);
}

// The weight of list 1 in 64ths, unless weights are explicit.
fn implicit_weight(macroblock: Macroblock, entries: vec2i) -> i32 {
  let distance = control[entries.x + REFERENCE_DISTANCE];
  let td = clamp(distance - control[entries.y + REFERENCE_DISTANCE], -128, 127);
  let flags = control[entries.x + REFERENCE_PICTURE] | control[entries.y + REFERENCE_PICTURE];
  if slice_word(macroblock, SLICE_WEIGHTING) != WEIGHTING_IMPLICIT || td == 0 || (flags & REFERENCE_LONG_TERM) != 0 {
    return 32;
  }
  let weight = (clamp(distance, -128, 127) * ((16384 + (abs(td) >> 1)) / td) + 32) >> 8;
  return select(weight, 32, weight < -64 || weight > 128);
}

// Turns the predictions from the entries of two lists, either of which may be UNUSED, into the final one.
fn weigh(macroblock: Macroblock, plane: i32, entries: vec2i, first: vec4i, second: vec4i) -> vec4i {
  // One prediction counts as two equal ones.
  let used = select(entries, entries.yx, entries == vec2i(UNUSED));
  let a = select(first, second, entries.x == UNUSED);
  let b = select(second, first, entries.y == UNUSED);
  let flags = control[used.x + REFERENCE_PICTURE] | control[used.y + REFERENCE_PICTURE];
  if (flags & select(REFERENCE_WEIGHTS_CHROMA, REFERENCE_WEIGHTS_LUMA, plane == 0)) == 0 {
    let weight = implicit_weight(macroblock, used);
    return clip_quad((a * (64 - weight) + b * weight + 32) >> vec4u(6), bit_depth(plane));
  }
  let shift = u32(slice_word(macroblock, SLICE_LOG2_DENOMINATORS + min(plane, 1)));
  let of_a = unpack_halves(control[used.x + REFERENCE_WEIGHTS + plane]);
  let of_b = unpack_halves(control[used.y + REFERENCE_WEIGHTS + plane]);
  let weighted = (a * of_a.x + b * of_b.x + (1i << shift)) >> vec4u(shift + 1);
  return clip_quad(weighted + ((of_a.y + of_b.y + 1) >> 1), bit_depth(plane));
}

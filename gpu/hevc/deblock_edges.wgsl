// Whether and how strongly four samples of an edge are filtered (8.7.2.3, 8.7.2.4), from control data alone.

// Vectors this far apart, in quarter samples, make an edge.
const VECTOR_THRESHOLD = 4;

// `tc` is 0 if the edge is left alone.
struct Edge {
  tc: i32,
  beta: i32,
  keeps_p: bool,
  keeps_q: bool,
}

struct Motion {
  // For each list, 0 or the frame that it reads.
  frames: vec2i,
  // Of list 0, then of list 1.
  vectors: vec4i,
}

fn motion_of(block: i32) -> Motion {
  let lists = block_word(block, BLOCK_REFERENCES);
  return Motion(
    vec2i(bit_field(lists, 0, 8), bit_field(lists, 8, 8)),
    vec4i(unpack_halves(block_word(block, BLOCK_VECTORS)), unpack_halves(block_word(block, BLOCK_VECTORS + 1))),
  );
}

// Which list a vector comes from does not matter, and an unused list has frame 0 and vector 0.
fn moves_alike(p: Motion, q: Motion) -> bool {
  let straight = all(p.frames == q.frames) && all(abs(p.vectors - q.vectors) < vec4i(VECTOR_THRESHOLD));
  let crossed = all(p.frames == q.frames.yx) && all(abs(p.vectors - q.vectors.zwxy) < vec4i(VECTOR_THRESHOLD));
  return straight || crossed;
}

// `coordinate` is the edge's luma x if it is vertical, or else its y.
fn boundary_strength(p: i32, q: i32, coordinate: i32) -> i32 {
  let grid = select(select(UNIT_EDGES_8, UNIT_EDGES_16, (coordinate & 15) == 0), UNIT_EDGES_32, (coordinate & 31) == 0);
  let is_intra = ((p | q) & UNIT_INTRA) != 0;
  if ((p | q) & grid) != 0 { return select(1, 2, is_intra); }
  if is_intra || block_of(p) == block_of(q) { return 0; }
  return i32(!moves_alike(motion_of(block_of(p)), motion_of(block_of(q))));
}

fn qp_of(unit: i32) -> i32 {
  return signed_field(block_word(block_of(unit), BLOCK_SHAPE), SHAPE_QP_SHIFT, 8);
}

fn chroma_qp(index: i32) -> i32 {
  if picture.chroma_shift_y == 0 { return min(index, 51); }
  if index < 30 { return index; }
  if index > 43 { return index - 6; }
  return chroma_qp_table(index - 30);
}

// The edge before the sample at `at`. `normal` is (1, 0) for a vertical edge and (0, 1) for a horizontal one.
fn edge_before(plane: i32, at: vec2i, normal: vec2i) -> Edge {
  let luma = at << plane_shift(plane);
  let p = unit_at(luma - normal);
  let q = unit_at(luma);
  if plane != 0 && ((p | q) & UNIT_INTRA) == 0 { return Edge(); }
  let strength = boundary_strength(p, q, dot(luma, normal));
  if strength == 0 { return Edge(); }
  let ctu = ctu_at(luma);
  let slice = ctu_word(ctu, CTU_SLICE);
  if (slice_word(slice, SLICE_FLAGS) & SLICE_DEBLOCKS) == 0 || !filters_across(ctu_at(luma - normal), ctu) {
    return Edge();
  }
  var qp = (qp_of(p) + qp_of(q) + 1) >> 1;
  if plane != 0 { qp = chroma_qp(qp + section_word(SECTION_PARAMETERS, PARAMETER_CB_QP_OFFSET + plane - 1)); }
  let scale = bit_depth(plane) - 8;
  return Edge(
    tc_table(clamp(qp + 2 * (strength - 1) + slice_word(slice, SLICE_TC_OFFSET), 0, 53)) << scale,
    beta_table(clamp(qp + slice_word(slice, SLICE_BETA_OFFSET), 0, 51)) << scale,
    (p & UNIT_UNFILTERED) != 0,
    (q & UNIT_UNFILTERED) != 0,
  );
}

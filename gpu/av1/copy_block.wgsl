// Intra block copy, a block to a workgroup. Vectors are whole luma samples, so the bilinear filter of section 7.11.3.4
// comes down to a mean where chroma is subsampled. Argument 0 says where in `work` the blocks' indices are.

fn copied_sample(plane: Plane, sixteenths: vec2i) -> i32 {
  let last = vec2i(plane.width, plane.height) - 1;
  let low = clamp(sixteenths >> vec2u(4), vec2i(0), last);
  let high = clamp((sixteenths + 15) >> vec2u(4), vec2i(0), last);
  let upper = load_sample(plane, low.x, low.y) + load_sample(plane, high.x, low.y);
  return round2(upper + load_sample(plane, low.x, high.y) + load_sample(plane, high.x, high.y), 2);
}

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let block = work[argument(0) + group_index(workgroup_id)];
  for (var index = 0; index < block_planes(block); index++) {
    let plane = picture.plane[index];
    let size = block_size(block, index);
    let vector = (2 * block_vector(block, 0)) >> plane_shift(index);
    for (var first = 4 * i32(lane); first < size.x * size.y; first += 4 * BATCH_LANES) {
      let at = block_corner(block, index) + vec2i(first % size.x, first / size.x);
      var quad: vec4i;
      for (var i = 0; i < 4; i++) { quad[i] = copied_sample(plane, 16 * (at + vec2i(i, 0)) + vector); }
      store_quad(plane, at.x, at.y, quad);
    }
  }
}

// Writes one plane for each z to `scratch` as a `Frame` has it: cropped, with no gaps, and at the frame's depth.
// Arguments 0 and 1 are the crop's corner, 2 to 4 the planes' first words. A lane writes PACK_WORDS words.

@compute @workgroup_size(PACK_LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  const SAMPLES = 4 / SAMPLE_BYTES;
  let index = i32(group.z);
  let plane = picture.plane[index];
  let shift = plane_shift(index);
  let corner = vec2i(argument(0), argument(1)) >> shift;
  let size = (vec2i(picture.crop_width, picture.crop_height) + vec2i(shift)) >> shift;
  let depth = select(max(picture.luma_depth, picture.chroma_depth), picture.luma_depth, picture.planes == 1);
  for (var turn = 0; turn < PACK_WORDS; turn++) {
    let word = (i32(group.x) * PACK_WORDS + turn) * PACK_LANES + i32(lane);
    var at = vec2i(word * SAMPLES % size.x, word * SAMPLES / size.x);
    if at.y >= size.y { return; }
    var packed = 0;
    for (var i = 0u; i < SAMPLES && at.y < size.y; i++) {
      packed |= load_sample(plane, corner.x + at.x, corner.y + at.y) << (depth - bit_depth(index) + 8 * SAMPLE_BYTES * i);
      at = select(vec2i(at.x + 1, at.y), vec2i(0, at.y + 1), at.x + 1 == size.x);
    }
    scratch[argument(2 + index) + word] = packed;
  }
}

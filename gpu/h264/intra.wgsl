// One step of the intra wavefront (8.3). A workgroup takes one plane of a macroblock.

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane_index: u32) {
  let macroblock = macroblock_at(work[argument(0) + group_index(group) / picture.planes]);
  let plane = group_index(group) % picture.planes;
  let lane = i32(lane_index);
  load_neighbours(macroblock, plane, lane);
  workgroupBarrier();
  let has_blocks = is_full_plane(plane) && type_of(macroblock) < TYPE_INTRA_16X16;
  if has_blocks { reconstruct_blocks(macroblock, plane, lane); }

  let sample = vec2i(4 * (lane & 3), lane >> 2);
  if any(sample >= macroblock_size(plane)) { return; }
  if has_blocks {
    store_macroblock_quad(macroblock, plane, sample, tile_quad(sample));
    return;
  }
  var predicted = vec4i(0);
  if type_of(macroblock) != TYPE_PCM { predicted = predict_whole(macroblock, plane, sample); }
  reconstruct_quad(macroblock, plane, sample, predicted);
}

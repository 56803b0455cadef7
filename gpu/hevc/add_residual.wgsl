// Completes the transform blocks that are not intra predicted: adds their residual, or places their PCM samples.

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let member = batch_member(workgroup_id, lane);
  if !member.present { return; }
  let flags = transform_word(member.transform, TRANSFORM_FLAGS);
  let plane = picture.plane[plane_of(flags)];
  let origin = unpack_halves(transform_word(member.transform, TRANSFORM_POSITION));
  let at = origin + quad_position(member.quad, member.log2_size);
  var quad = load_residual(residual_index(member.transform, member.quad));
  if kind_of(flags) != KIND_PCM { quad += load_quad(plane, at.x, at.y); }
  store_quad(plane, at.x, at.y, clip_quad(quad, bit_depth(plane_of(flags))));
}

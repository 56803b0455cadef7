// Cross-component prediction (8.6.6): adds a share of the luma residual to a chroma block's.

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let member = batch_member(workgroup_id, lane);
  if !member.present { return; }
  let flags = transform_word(member.transform, TRANSFORM_FLAGS);
  let scale = signed_field(flags, FIELD_CROSS_SCALE_SHIFT, FIELD_CROSS_SCALE_BITS);
  let follows_luma = plane_of(transform_word(member.transform - 1, TRANSFORM_FLAGS)) == 0;
  let luma = load_residual(residual_index(member.transform - select(2, 1, follows_luma), member.quad));
  let luma_at_chroma_depth = (luma << vec4u(picture.chroma_depth)) >> vec4u(picture.luma_depth);
  let at = residual_index(member.transform, member.quad);
  store_residual(at, load_residual(at) + ((scale * luma_at_chroma_depth) >> vec4u(3)));
}

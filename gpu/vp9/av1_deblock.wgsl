// All edges of one direction with either of the AV1 filters. Argument 3 is the direction, argument 4 the filter.

@compute @workgroup_size(GROUP_UNITS, GROUP_UNITS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  deblock_unit(i32(id.z), argument(3), vec2i(id.xy), argument(4) == FILTER_AV1 && id.z > 0);
}

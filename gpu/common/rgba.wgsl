// Writes the cropped frame to `scratch` as RGBA. Arguments 0 and 1 are the crop's corner, 2 the words in a row, 3 where
// in `work` the conversion's three rows of four numbers are, and 4 the chroma siting.

// Bilinear between the chroma samples around a luma sample.
fn chroma_at(index: i32, position: vec2i) -> f32 {
  let shift = plane_shift(index);
  let siting = argument(4);
  let site = vec2f(f32(siting & 1) / 2, select(f32(siting >> 2), 0.5, siting < 2)) * vec2f(shift);
  let place = (vec2f(position) - site) / vec2f(vec2u(1) << shift);
  let corner = vec2i(argument(0), argument(1)) >> shift;
  let last = (vec2i(picture.crop_width, picture.crop_height) - 1) >> shift;
  let low = corner + clamp(vec2i(floor(place)), vec2i(0), last);
  let high = corner + clamp(vec2i(floor(place)) + 1, vec2i(0), last);
  let plane = picture.plane[index];
  let left = vec2f(vec2i(load_sample(plane, low.x, low.y), load_sample(plane, low.x, high.y)));
  let right = vec2f(vec2i(load_sample(plane, high.x, low.y), load_sample(plane, high.x, high.y)));
  let rows = mix(left, right, fract(place.x));
  return mix(rows.x, rows.y, fract(place.y));
}

@compute @workgroup_size(ROW_LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = vec2i(id.xy);
  if at.x >= picture.crop_width { return; }
  var yuv = vec4f(f32(load_sample(picture.plane[0], argument(0) + at.x, argument(1) + at.y)), 0, 0, 1);
  if picture.planes > 1 {
    let depth = max(picture.luma_depth, picture.chroma_depth);
    let scales = vec2f(vec2u(1) << (depth - vec2u(picture.luma_depth, picture.chroma_depth)));
    yuv = vec4f(vec3f(yuv.x, chroma_at(1, at), chroma_at(2, at)) * scales.xyy, 1);
  }
  var rgba = vec4f(1);
  for (var channel = 0; channel < 3; channel++) {
    let row = argument(3) + 4 * channel;
    rgba[channel] = dot(bitcast<vec4f>(vec4i(work[row], work[row + 1], work[row + 2], work[row + 3])), yuv);
  }
  scratch[at.y * argument(2) + at.x] = i32(pack4x8unorm(rgba));
}

// Super-resolution (section 7.16), a quad to a lane. The rows past a plane's end stand for its saved borders, which go
// from `residual` to `scratch`. `picture` has the new size, so the arguments describe the source: 0 and 1 are the
// strides of luma and chroma, 2 and 3 where Cb and Cr start, 4 and 5 the coded and the shown width. Argument 6 is how
// many saved rows a plane has.

fn narrow_sample(plane: i32, x: i32, y: i32) -> i32 {
  let height = picture.plane[plane].height;
  let borders = border_plane(plane, argument(4));
  let column = clamp(x, 0, borders.width - 1);
  if y >= height { return sample_of_word(u32(residual[word_index(borders, column, y - height)]), column); }
  let offset = select(argument(1 + plane), 0, plane == 0);
  return source_sample(Plane(offset, argument(min(plane, 1)), borders.width, height), column, y);
}

@compute @workgroup_size(GROUP_SIDE, GROUP_SIDE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = i32(id.z);
  let plane = picture.plane[index];
  let at = vec2i(4 * i32(id.x), i32(id.y));
  if at.x >= plane.width || at.y >= plane.height + argument(6) { return; }
  let narrow = plane_size(index, vec2i(argument(5))).x;
  let wide = shown_size(index).x;
  let pace = ((narrow << 14) + wide / 2) / wide;
  let error = wide * pace - (narrow << 14);
  let start = ((((narrow - wide) << 13) + wide / 2) / wide + 128 - error / 2) & 16383;
  var sums = vec4i(0);
  for (var term = 0; term < 4 * 8; term++) {
    let position = start + (at.x + (term >> 3)) * pace;
    let tap = table_i16(TABLE_UPSCALE_FILTERS, 8 * ((position >> 8) & 63) + (term & 7));
    sums[term >> 3] += tap * narrow_sample(index, (position >> 14) + (term & 7) - 4, at.y);
  }
  let quad = clip_quad(round_shift(sums, 7), picture.luma_depth);
  if at.y < plane.height {
    store_quad(plane, at.x, at.y, quad);
    return;
  }
  let word = word_index(border_plane(index, picture.width), at.x, at.y - plane.height);
  scratch[word] = packed_quad(quad).x;
  if SAMPLE_BYTES == 2 { scratch[word + 1] = packed_quad(quad).y; }
}

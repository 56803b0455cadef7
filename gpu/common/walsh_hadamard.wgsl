// The transform of lossless blocks, which VP9 and AV1 share (AV1 specification, section 7.13.2.10).

fn walsh_hadamard(inputs: vec4i) -> vec4i {
  let ends = inputs.xz + vec2i(1, -1) * inputs.yw;
  let middle = ((ends.x - ends.y) >> 1) - inputs.wy;
  return vec4i(ends.x - middle.x, middle, ends.y + middle.y);
}

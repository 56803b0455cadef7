// What the two shaders of film grain share. `scratch` has a word for each sample of the three planes' templates, and
// then the random byte of each block.

fn template_index(plane: i32, at: vec2i) -> i32 {
  return (plane * TEMPLATE_ROWS + at.y) * TEMPLATE_COLUMNS + at.x;
}

fn block_grid() -> vec2i {
  return (vec2i(picture.width, picture.height) + GRAIN_BLOCK - 1) / GRAIN_BLOCK;
}

fn offsets_index(block: vec2i) -> i32 {
  return template_index(3, vec2i(0)) + block.y * block_grid().x + block.x;
}

fn grain_word(index: i32) -> i32 {
  return section_word(SECTION_GRAIN, index);
}

// The index in the grain section of one of a plane's GRAIN_PLANE_ words.
fn setting_index(plane: i32, setting: i32) -> i32 {
  return GRAIN_PLANES + plane * GRAIN_PLANE_WORDS + setting;
}

fn grain_setting(plane: i32, setting: i32) -> i32 {
  return grain_word(setting_index(plane, setting));
}

fn clamp_grain(grain: vec4i) -> vec4i {
  let limit = 1i << (picture.luma_depth - 1);
  return clamp(grain, vec4i(-limit), vec4i(limit - 1));
}

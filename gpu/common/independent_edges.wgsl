// All edges of one direction, for the filter that AV1 shipped (AV1 specification, section 7.14.6) and the proposal of
// Lei et al. Two edges may change samples in the same word, so an invocation owns a unit rather than an edge: it works
// out what the edge before and the edge after do to that unit.

fn source_unit(plane: Plane, direction: i32, unit: vec2i) -> Unit {
  return source_patch(plane, 4 * unit, direction == VERTICAL_EDGES);
}

// Leaves the filtered samples in `lines`. AV1's chroma has length 6 where the others have 8.
fn filter_edge(plane: Plane, direction: i32, unit: vec2i, byte: i32, has_length_6: bool) {
  let level = byte & MAX_LEVEL;
  let length = byte >> EDGE_LENGTH;
  let next = across(direction);
  set_unit(1, source_unit(plane, direction, unit - next));
  set_unit(2, source_unit(plane, direction, unit));
  let third = i32(length >= LENGTH_8);
  let fourth = third * i32(!has_length_6);
  let mask = filter_mask(level, max(spread(1, 0), max(third * spread(2, 1), fourth * spread(3, 2))));
  let is_wide = mask & vec4(length >= LENGTH_8) & is_flat(max(spread(1, 0), max(spread(2, 0), fourth * spread(3, 0))));
  var is_14 = vec4(false);
  if length == LENGTH_16 {
    set_unit(0, source_unit(plane, direction, unit - 2 * next));
    set_unit(3, source_unit(plane, direction, unit + next));
    is_14 = is_wide & is_flat(max(spread(4, 0), max(spread(5, 0), spread(6, 0))));
    wide_filter(is_14, 6, 1, 4);
  }
  if has_length_6 {
    wide_filter(is_wide, 2, 1, 3);
  } else {
    wide_filter(is_wide & !is_14, 3, 0, 3);
  }
  narrow_filter(level, mask & !is_wide);
}

// The edge byte of a unit, or 0 outside the plane.
fn edge_inside(plane: i32, direction: i32, unit: vec2i) -> i32 {
  if any(unit < vec2i(0)) || 4 * unit.x >= picture.plane[plane].width || 4 * unit.y >= picture.plane[plane].height { return 0; }
  return edge_byte(plane, direction, unit);
}

fn deblock_unit(plane_index: i32, direction: i32, unit: vec2i, has_length_6: bool) {
  let plane = picture.plane[plane_index];
  if 4 * unit.x >= plane.width || 4 * unit.y >= plane.height { return; }
  let next = across(direction);
  let before = source_unit(plane, direction, unit);
  var after = before;
  for (var side = 0; side < 2; side++) {
    // The edge on this side of the unit, unless the longest filter reaches it from one unit further off.
    let outwards = 2 * side - 1;
    let is_far = edge_inside(plane_index, direction, unit + (side + outwards) * next) >> EDGE_LENGTH == LENGTH_16;
    let distance = side + select(0, outwards, is_far);
    let byte = edge_inside(plane_index, direction, unit + distance * next);
    if byte == 0 { continue; }
    filter_edge(plane, direction, unit + distance * next, byte, has_length_6);
    var own = unit_of(2);
    if distance == -1 { own = unit_of(3); }
    if distance == 1 { own = unit_of(1); }
    if distance == 2 { own = unit_of(0); }
    after[0] += own[0] - before[0];
    after[1] += own[1] - before[1];
    after[2] += own[2] - before[2];
    after[3] += own[3] - before[3];
  }
  store_unit(plane, direction, unit, after);
}

// VP9's own deblocking of the superblocks of one front (see fronts.ts). A workgroup takes a superblock. Each lane
// takes a row of units of one plane through the vertical edges, and then a column through the horizontal ones.
// Arguments 3 and 4 are the first superblock, 5 the direction and 6 the filter.

fn load_unit(plane: Plane, direction: i32, unit: vec2i) -> Unit {
  return load_patch(plane, 4 * unit, direction == VERTICAL_EDGES);
}

fn filter_edge(plane: Plane, direction: i32, unit: vec2i, byte: i32) {
  let level = byte & MAX_LEVEL;
  let length = byte >> EDGE_LENGTH;
  let next = across(direction);
  set_unit(1, load_unit(plane, direction, unit - next));
  set_unit(2, load_unit(plane, direction, unit));
  let looks_far = i32(length >= LENGTH_8 || argument(6) != FILTER_SHORT_MASK);
  let mask = filter_mask(level, max(spread(1, 0), looks_far * max(spread(2, 1), spread(3, 2))));
  let is_8 = mask & vec4(length >= LENGTH_8) & is_flat(max(spread(1, 0), max(spread(2, 0), spread(3, 0))));
  var is_16 = is_8 & vec4(length == LENGTH_16);
  if any(is_16) {
    set_unit(0, load_unit(plane, direction, unit - 2 * next));
    set_unit(3, load_unit(plane, direction, unit + next));
    is_16 &= is_flat(max(max(spread(4, 0), spread(5, 0)), max(spread(6, 0), spread(7, 0))));
    wide_filter(is_16, 7, 0, 4);
    store_unit(plane, direction, unit - 2 * next, unit_of(0));
    store_unit(plane, direction, unit + next, unit_of(3));
  }
  wide_filter(is_8 & !is_16, 3, 0, 3);
  narrow_filter(level, mask & !is_8);
  store_unit(plane, direction, unit - next, unit_of(1));
  store_unit(plane, direction, unit, unit_of(2));
}

@compute @workgroup_size(SUPERBLOCK_UNITS, 3)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  let has_both = argument(5) == BOTH_DIRECTIONS;
  let front = select(across(argument(5)).yx, vec2i(-2, 1), has_both);
  let plane = i32(lane.y);
  let units = vec2i(SUPERBLOCK_UNITS) >> plane_shift(plane);
  let corner = (vec2i(argument(3), argument(4)) + group_index(workgroup_id) * front) * units;
  for (var direction = 0; direction < 2; direction++) {
    let next = across(direction);
    let has_edges = (has_both || direction == argument(5)) && i32(lane.x) < dot(units, next.yx);
    let edges = select(0, dot(units, next), has_edges);
    for (var edge = 0; edge < edges; edge++) {
      let unit = corner + edge * next + i32(lane.x) * next.yx;
      let byte = edge_byte(plane, direction, unit);
      if byte != 0 { filter_edge(picture.plane[plane], direction, unit, byte); }
    }
    storageBarrier();
  }
}

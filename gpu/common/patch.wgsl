// For shaders that hold 4x4 samples in registers. A patch starts on a quad, so the lane that owns it owns its words.

// Four rows, or four columns.
alias Patch = array<vec4i, 4>;

fn transposed(rows: Patch) -> Patch {
  return Patch(
    vec4i(rows[0].x, rows[1].x, rows[2].x, rows[3].x),
    vec4i(rows[0].y, rows[1].y, rows[2].y, rows[3].y),
    vec4i(rows[0].z, rows[1].z, rows[2].z, rows[3].z),
    vec4i(rows[0].w, rows[1].w, rows[2].w, rows[3].w),
  );
}

fn transposed_if(rows: Patch, condition: bool) -> Patch {
  if condition { return transposed(rows); }
  return rows;
}

fn reversed(rows: Patch) -> Patch {
  return Patch(rows[3], rows[2], rows[1], rows[0]);
}

// Filters take the samples beside a vertical edge `by_columns`, and then treat both directions alike.
fn load_patch(plane: Plane, at: vec2i, by_columns: bool) -> Patch {
  let rows = Patch(
    load_quad(plane, at.x, at.y),
    load_quad(plane, at.x, at.y + 1),
    load_quad(plane, at.x, at.y + 2),
    load_quad(plane, at.x, at.y + 3),
  );
  return transposed_if(rows, by_columns);
}

fn source_patch(plane: Plane, at: vec2i, by_columns: bool) -> Patch {
  let rows = Patch(
    source_quad(plane, at.x, at.y),
    source_quad(plane, at.x, at.y + 1),
    source_quad(plane, at.x, at.y + 2),
    source_quad(plane, at.x, at.y + 3),
  );
  return transposed_if(rows, by_columns);
}

fn store_patch(plane: Plane, at: vec2i, by_columns: bool, samples: Patch) {
  let rows = transposed_if(samples, by_columns);
  store_quad(plane, at.x, at.y, rows[0]);
  store_quad(plane, at.x, at.y + 1, rows[1]);
  store_quad(plane, at.x, at.y + 2, rows[2]);
  store_quad(plane, at.x, at.y + 3, rows[3]);
}

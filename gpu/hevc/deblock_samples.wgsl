// The arithmetic of the deblocking filter (8.7.2.5.3 to 8.7.2.5.8), on the four lines that cross an edge at once.

// One side of an edge: the samples at distances 0 to 3 from it, with a component for each line.
alias Side = Patch;

struct Sides {
  p: Side,
  q: Side,
}

fn clamp_change(change: vec4i, limit: i32) -> vec4i {
  return clamp(change, vec4i(-limit), vec4i(limit));
}

fn curvature(side: Side) -> vec4i {
  return abs(side[2] - 2 * side[1] + side[0]);
}

fn strong_filter(own: Side, other: Side, tc: i32) -> Side {
  let inner = own[1] + own[0] + other[0];
  return Side(
    own[0] + clamp_change(((own[2] + 2 * inner + other[1] + 4) >> vec4u(3)) - own[0], 2 * tc),
    own[1] + clamp_change(((own[2] + inner + 2) >> vec4u(2)) - own[1], 2 * tc),
    own[2] + clamp_change(((2 * own[3] + 3 * own[2] + inner + 4) >> vec4u(3)) - own[2], 2 * tc),
    own[3],
  );
}

// `delta` is the change of the sample next to the edge. Only the `lines` that are set change.
fn normal_filter(own: Side, delta: vec4i, lines: vec4<bool>, edge: Edge) -> Side {
  let bend = curvature(own);
  let changes_second = bend.x + bend.w < ((edge.beta + (edge.beta >> 1)) >> 3);
  let second = clamp_change((((own[2] + own[0] + 1) >> vec4u(1)) - own[1] + delta) >> vec4u(1), edge.tc >> 1);
  return Side(
    select(own[0], clip_quad(own[0] + delta, picture.luma_depth), lines),
    select(own[1], clip_quad(own[1] + second, picture.luma_depth), lines & vec4(changes_second)),
    own[2],
    own[3],
  );
}

// The first and the last line decide for all four.
fn filter_luma(sides: Sides, edge: Edge) -> Sides {
  let p = sides.p;
  let q = sides.q;
  let bend = curvature(p) + curvature(q);
  if bend.x + bend.w >= edge.beta { return sides; }
  let is_smooth = (2 * bend < vec4i(edge.beta >> 2)) &
    (abs(p[3] - p[0]) + abs(q[3] - q[0]) < vec4i(edge.beta >> 3)) &
    (abs(p[0] - q[0]) < vec4i((5 * edge.tc + 1) >> 1));
  if is_smooth.x && is_smooth.w { return Sides(strong_filter(p, q, edge.tc), strong_filter(q, p, edge.tc)); }
  let jump = (9 * (q[0] - p[0]) - 3 * (q[1] - p[1]) + 8) >> vec4u(4);
  let lines = abs(jump) < vec4i(10 * edge.tc);
  let delta = clamp_change(jump, edge.tc);
  return Sides(normal_filter(p, delta, lines, edge), normal_filter(q, -delta, lines, edge));
}

fn filter_chroma(sides: Sides, edge: Edge) -> Sides {
  let p = sides.p;
  let q = sides.q;
  let delta = clamp_change((4 * (q[0] - p[0]) + p[1] - q[1] + 4) >> vec4u(3), edge.tc);
  return Sides(
    Side(clip_quad(p[0] + delta, picture.chroma_depth), p[1], p[2], p[3]),
    Side(clip_quad(q[0] - delta, picture.chroma_depth), q[1], q[2], q[3]),
  );
}

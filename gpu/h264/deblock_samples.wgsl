// The filters (8.7.2.3, 8.7.2.4), on four lines at once.

// The samples on one side of an edge, the nearest first.
struct Side {
  s0: vec4i,
  s1: vec4i,
  s2: vec4i,
  s3: vec4i,
}

fn choose_side(otherwise: Side, chosen: Side, condition: vec4<bool>) -> Side {
  let s0 = select(otherwise.s0, chosen.s0, condition);
  return Side(s0, select(otherwise.s1, chosen.s1, condition), select(otherwise.s2, chosen.s2, condition), otherwise.s3);
}

// ap < β or aq < β, which chroma that is not filtered like luma never has.
fn is_flat(side: Side, lines: Lines, is_luma: bool) -> vec4<bool> {
  return (abs(side.s2 - side.s0) < lines.betas) & vec4(is_luma);
}

fn filter_normally(own: Side, other: Side, delta: vec4i, lines: Lines, is_luma: bool, depth: u32) -> Side {
  let change = (own.s2 + ((own.s0 + other.s0 + 1) >> vec4u(1)) - 2 * own.s1) >> vec4u(1);
  let s1 = select(own.s1, own.s1 + clamp(change, -lines.limits, lines.limits), is_flat(own, lines, is_luma));
  return Side(clip_quad(own.s0 + delta, depth), s1, own.s2, own.s3);
}

fn filter_strongly(own: Side, other: Side, lines: Lines, is_luma: bool) -> Side {
  let near = own.s1 + own.s0 + other.s0;
  let short = Side((2 * own.s1 + own.s0 + other.s1 + 2) >> vec4u(2), own.s1, own.s2, own.s3);
  let long = Side(
    (own.s2 + 2 * near + other.s1 + 4) >> vec4u(3),
    (own.s2 + near + 2) >> vec4u(2),
    (2 * own.s3 + 3 * own.s2 + near + 4) >> vec4u(3),
    own.s3,
  );
  let is_small_step = abs(own.s0 - other.s0) < (lines.alphas >> vec4u(2)) + 2;
  return choose_side(short, long, is_flat(own, lines, is_luma) & is_small_step);
}

// Returns the filtered p and q.
fn filter_lines(p: Side, q: Side, lines: Lines, is_luma: bool, depth: u32) -> array<Side, 2> {
  let filters = (lines.strengths > vec4i(0)) & (abs(p.s0 - q.s0) < lines.alphas) &
    (max(abs(p.s1 - p.s0), abs(q.s1 - q.s0)) < lines.betas);
  let limits = lines.limits + vec4i(is_flat(p, lines, is_luma)) + vec4i(is_flat(q, lines, is_luma)) + i32(!is_luma);
  let delta = clamp((4 * (q.s0 - p.s0) + p.s1 - q.s1 + 4) >> vec4u(3), -limits, limits);
  let is_strong = lines.strengths == vec4i(4);
  let new_p = choose_side(filter_normally(p, q, delta, lines, is_luma, depth), filter_strongly(p, q, lines, is_luma), is_strong);
  let new_q = choose_side(filter_normally(q, p, -delta, lines, is_luma, depth), filter_strongly(q, p, lines, is_luma), is_strong);
  return array(choose_side(p, new_p, filters & !lines.keeps_p), choose_side(q, new_q, filters & vec4(!lines.keeps_q)));
}

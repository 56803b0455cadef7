// The filters (8.7.2.3, 8.7.2.4), on four lines at once.

// The samples on one side of an edge, the nearest first.
alias Side = Patch;

fn choose_side(otherwise: Side, chosen: Side, condition: vec4<bool>) -> Side {
  let s0 = select(otherwise[0], chosen[0], condition);
  return Side(s0, select(otherwise[1], chosen[1], condition), select(otherwise[2], chosen[2], condition), otherwise[3]);
}

// ap < β or aq < β, which chroma that is not filtered like luma never has.
fn is_flat(side: Side, lines: Lines, is_luma: bool) -> vec4<bool> {
  return (abs(side[2] - side[0]) < lines.betas) & vec4(is_luma);
}

fn filter_normally(own: Side, other: Side, delta: vec4i, lines: Lines, is_luma: bool, depth: u32) -> Side {
  let change = (own[2] + ((own[0] + other[0] + 1) >> vec4u(1)) - 2 * own[1]) >> vec4u(1);
  let s1 = select(own[1], own[1] + clamp(change, -lines.limits, lines.limits), is_flat(own, lines, is_luma));
  return Side(clip_quad(own[0] + delta, depth), s1, own[2], own[3]);
}

fn filter_strongly(own: Side, other: Side, lines: Lines, is_luma: bool) -> Side {
  let near = own[1] + own[0] + other[0];
  let short = Side((2 * own[1] + own[0] + other[1] + 2) >> vec4u(2), own[1], own[2], own[3]);
  let long = Side(
    (own[2] + 2 * near + other[1] + 4) >> vec4u(3),
    (own[2] + near + 2) >> vec4u(2),
    (2 * own[3] + 3 * own[2] + near + 4) >> vec4u(3),
    own[3],
  );
  let is_small_step = abs(own[0] - other[0]) < (lines.alphas >> vec4u(2)) + 2;
  return choose_side(short, long, is_flat(own, lines, is_luma) & is_small_step);
}

// Returns the filtered p and q.
fn filter_lines(p: Side, q: Side, lines: Lines, is_luma: bool, depth: u32) -> array<Side, 2> {
  let filters = (lines.strengths > vec4i(0)) & (abs(p[0] - q[0]) < lines.alphas) &
    (max(abs(p[1] - p[0]), abs(q[1] - q[0])) < lines.betas);
  let limits = lines.limits + vec4i(is_flat(p, lines, is_luma)) + vec4i(is_flat(q, lines, is_luma)) + i32(!is_luma);
  let delta = clamp((4 * (q[0] - p[0]) + p[1] - q[1] + 4) >> vec4u(3), -limits, limits);
  let is_strong = lines.strengths == vec4i(4);
  let new_p = choose_side(filter_normally(p, q, delta, lines, is_luma, depth), filter_strongly(p, q, lines, is_luma), is_strong);
  let new_q = choose_side(filter_normally(q, p, -delta, lines, is_luma, depth), filter_strongly(q, p, lines, is_luma), is_strong);
  return array(choose_side(p, new_p, filters & !lines.keeps_p), choose_side(q, new_q, filters & vec4(!lines.keeps_q)));
}

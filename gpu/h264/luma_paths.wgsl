// The compute phase of the baseline and single-stage kernels: a path of its own for each position of table 8-12.

fn interpolate(_lane: i32, window: Window, fraction: vec2i, depth: u32) -> vec4i {
  var samples: vec4i;
  switch (fraction.x << 4) | fraction.y {
    case 0x10: { samples = mean(half_across(window, 0, depth), whole(window, 0, 0)); }
    case 0x20: { samples = half_across(window, 0, depth); }
    case 0x30: { samples = mean(half_across(window, 0, depth), whole(window, 1, 0)); }
    case 0x01: { samples = mean(half_down(window, 0, depth), whole(window, 0, 0)); }
    case 0x11: { samples = mean(half_across(window, 0, depth), half_down(window, 0, depth)); }
    case 0x21: { samples = mean(half_across(window, 0, depth), centre(window, depth)); }
    case 0x31: { samples = mean(half_across(window, 0, depth), half_down(window, 1, depth)); }
    case 0x02: { samples = half_down(window, 0, depth); }
    case 0x12: { samples = mean(half_down(window, 0, depth), centre(window, depth)); }
    case 0x22: { samples = centre(window, depth); }
    case 0x32: { samples = mean(half_down(window, 1, depth), centre(window, depth)); }
    case 0x03: { samples = mean(half_down(window, 0, depth), whole(window, 0, 1)); }
    case 0x13: { samples = mean(half_across(window, 1, depth), half_down(window, 0, depth)); }
    case 0x23: { samples = mean(half_across(window, 1, depth), centre(window, depth)); }
    case 0x33: { samples = mean(half_across(window, 1, depth), half_down(window, 1, depth)); }
    default: { samples = whole(window, 0, 0); }
  }
  return samples;
}

// For shaders that make or add the residual: signed 16-bit values, two to a word.

fn round_shift(sums: vec4i, shift: u32) -> vec4i {
  return (sums + ((1i << shift) >> 1)) >> vec4u(shift);
}

fn saturate_16(values: vec4i) -> vec4i {
  return clamp(values, vec4i(-32768), vec4i(32767));
}

// Where only a damaged stream overflows, the CPU's 16-bit sums wrap, and shaders must give the same.
fn wrap_16(values: vec4i) -> vec4i {
  return (values << vec4u(16)) >> vec4u(16);
}

// The four values that start at word `at`.
fn load_residual(at: i32) -> vec4i {
  return vec4i(unpack_halves(residual[at]), unpack_halves(residual[at + 1]));
}

fn store_residual(at: i32, quad: vec4i) {
  let values = saturate_16(quad);
  residual[at] = pack_halves(values.xy);
  residual[at + 1] = pack_halves(values.zw);
}

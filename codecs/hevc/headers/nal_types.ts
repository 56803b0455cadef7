/** nal_unit_type values (table 7-1) and the classes of pictures that they define. */

const RADL_N = 6;
const RASL_N = 8;
const RASL_R = 9;
const BLA_W_LP = 16;
const IDR_W_RADL = 19;
const IDR_N_LP = 20;
export const CRA = 21;
export const VPS = 32;
export const SPS = 33;
export const PPS = 34;
export const END_OF_SEQUENCE = 36;
export const END_OF_BITSTREAM = 37;
export const PREFIX_SEI = 39;
export const SUFFIX_SEI = 40;

export const NAL_HEADER_BYTES = 2;

export function isIrap(type: number): boolean {
  return type >= BLA_W_LP && type <= CRA;
}

/** False for the reserved types among them, which a decoder ignores. */
export function isSlice(type: number): boolean {
  return type <= RASL_R || isIrap(type);
}

export function isIdr(type: number): boolean {
  return type === IDR_W_RADL || type === IDR_N_LP;
}

export function isRasl(type: number): boolean {
  return type === RASL_N || type === RASL_R;
}

export function isLeading(type: number): boolean {
  return type >= RADL_N && type <= RASL_R;
}

export function isSubLayerNonReference(type: number): boolean {
  return type < BLA_W_LP && type % 2 === 0;
}

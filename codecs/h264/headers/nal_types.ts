/** nal_unit_type (table 7-1). The units of the MVC and SVC layers have other types, and so are passed over. */

export const NAL_SLICE = 1;
export const NAL_PARTITION_A = 2;
export const NAL_IDR_SLICE = 5;
export const NAL_SEI = 6;
export const NAL_SPS = 7;
export const NAL_PPS = 8;
export const NAL_DELIMITER = 9;
export const NAL_END_OF_SEQUENCE = 10;
export const NAL_END_OF_STREAM = 11;

export function nalType(unit: Uint8Array): number {
  return unit[0] & 31;
}

/** Whether nal_ref_idc is not 0. */
export function isReferenceUnit(unit: Uint8Array): boolean {
  return (unit[0] & 0x60) !== 0;
}

export function hasForbiddenBit(unit: Uint8Array): boolean {
  return unit[0] >= 0x80;
}

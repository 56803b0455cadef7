import type { BitReader } from "../../common/bit_reader.ts";

const PROFILE_NAMES: Readonly<Record<number, string>> = {
  1: "Main",
  2: "Main 10",
  3: "Main Still Picture",
  4: "Range Extensions",
  5: "High Throughput",
  9: "Screen Content",
};
const PROFILE_BITS = 88;
const LEVEL_BITS = 8;

/** Reads profile_tier_level() (7.3.3) and names the profile. Decoding goes by the tools in use, never by this. */
export function readProfile(reader: BitReader, subLayers: number): string {
  reader.skip(3); // general_profile_space, general_tier_flag
  const profileIdc = reader.bits(5);
  reader.skip(PROFILE_BITS - 8 + LEVEL_BITS);
  let subLayerBits = 0;
  for (let i = 1; i < subLayers; i++) {
    if (reader.flag()) subLayerBits += PROFILE_BITS;
    if (reader.flag()) subLayerBits += LEVEL_BITS;
  }
  if (subLayers > 1) reader.skip(2 * (9 - subLayers));
  reader.skip(subLayerBits);
  return PROFILE_NAMES[profileIdc] ?? `profile ${profileIdc}`;
}

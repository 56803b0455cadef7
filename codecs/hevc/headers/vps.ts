import { BitReader } from "../../common/bit_reader.ts";
import { readProfile } from "./profile.ts";
import { readFrameRate } from "./vui.ts";

/** All that a single-layer decoder can use of a video parameter set. */
export interface Vps {
  id: number;
  frameRate?: [number, number];
}

/** 7.3.2.1 */
export function readVps(rbsp: Uint8Array): Vps {
  const reader = new BitReader(rbsp, "a video parameter set");
  const id = reader.bits(4);
  reader.skip(8); // vps_base_layer_internal_flag to vps_max_layers_minus1
  const subLayers = reader.bits(3) + 1;
  reader.skip(17); // vps_temporal_id_nesting_flag, vps_reserved_0xffff_16bits
  readProfile(reader, subLayers);
  const orderingValues = 3 * (reader.flag() ? subLayers : 1);
  for (let i = 0; i < orderingValues; i++) reader.ue();
  const layers = reader.bits(6) + 1;
  reader.skip(reader.ue() * layers); // layer_id_included_flag
  return { id, frameRate: reader.flag() ? readFrameRate(reader) : undefined };
}

import { isDamage } from "../../../runtime/errors.ts";
import type { BitReader } from "../../common/bit_reader.ts";
import type { Presentation } from "../../common/format.ts";
import { reduceFraction } from "../../common/fraction.ts";
import { readVuiPresentation } from "../../common/nal/vui.ts";

export interface Vui {
  presentation: Presentation;
  /** max_num_reorder_frames, if given. */
  reorderDepth?: number;
  /** Bits before pic_struct in a picture timing SEI message, if such messages have it. */
  pictureStructureOffset?: number;
}

/** hrd_parameters() (E.1.2). Returns the bits that the two delays take in a picture timing SEI message. */
function readHrd(reader: BitReader): number {
  const count = reader.ueUpTo("cpb_cnt_minus1", 31) + 1;
  reader.skip(8); // bit_rate_scale, cpb_size_scale
  for (let i = 0; i < count; i++) {
    reader.ue(); // bit_rate_value_minus1
    reader.ue(); // cpb_size_value_minus1
    reader.skip(1); // cbr_flag
  }
  reader.skip(5); // initial_cpb_removal_delay_length_minus1
  const delayBits = reader.bits(5) + 1 + reader.bits(5) + 1;
  reader.skip(5); // time_offset_length
  return delayBits;
}

/** vui_parameters() (E.1.1). Some encoders cut it short, so damage after the colour description ends it quietly. */
export function readVui(reader: BitReader): Vui {
  const vui: Vui = { presentation: readVuiPresentation(reader) };
  try {
    if (reader.flag()) { // timing_info_present_flag
      const [unitsInTick, timeScale] = [reader.bits(32), reader.bits(32)];
      const frameRate = reduceFraction(timeScale, 2 * unitsInTick);
      if (frameRate) vui.presentation.frameRate = frameRate;
      reader.skip(1); // fixed_frame_rate_flag
    }
    const nalDelayBits = reader.flag() ? readHrd(reader) : 0;
    const delayBits = reader.flag() ? readHrd(reader) : nalDelayBits;
    if (delayBits > 0) reader.skip(1); // low_delay_hrd_flag
    if (reader.flag()) vui.pictureStructureOffset = delayBits;
    if (reader.flag()) { // bitstream_restriction_flag
      reader.skip(1); // motion_vectors_over_pic_boundaries_flag
      for (let i = 0; i < 4; i++) reader.ue(); // Limits on sizes and vectors.
      const reorderDepth = reader.ueUpTo("max_num_reorder_frames", 16);
      reader.ue(); // max_dec_frame_buffering
      vui.reorderDepth = reorderDepth;
    }
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  return vui;
}

import type { BitReader } from "../../common/bit_reader.ts";
import type { Presentation } from "../../common/format.ts";
import { reduceFraction } from "../../common/fraction.ts";
import { readVuiPresentation } from "../../common/nal/vui.ts";

export function readFrameRate(reader: BitReader): [number, number] | undefined {
  const unitsInTick = reader.bits(32);
  return reduceFraction(reader.bits(32), unitsInTick);
}

function skipCodes(reader: BitReader, count: number): void {
  for (let i = 0; i < count; i++) reader.ue();
}

/** hrd_parameters() (E.2.2) */
function skipHrd(reader: BitReader, subLayers: number): void {
  const kinds = Number(reader.flag()) + Number(reader.flag()); // NAL and VCL parameters
  const hasSubPictures = kinds > 0 && reader.flag();
  if (kinds > 0) reader.skip(hasSubPictures ? 46 : 23); // scales and field lengths
  for (let layer = 0; layer < subLayers; layer++) {
    const hasFixedRate = reader.flag() || reader.flag();
    if (hasFixedRate) reader.ue(); // elemental_duration_in_tc_minus1
    const isLowDelay = !hasFixedRate && reader.flag();
    const buffers = isLowDelay ? 1 : reader.ueUpTo("cpb_cnt_minus1", 31) + 1;
    for (let i = 0; i < kinds * buffers; i++) {
      skipCodes(reader, hasSubPictures ? 4 : 2);
      reader.skip(1); // cbr_flag
    }
  }
}

/** vui_parameters() (E.2.1) */
export function readVui(reader: BitReader, subLayers: number): Presentation {
  const presentation = readVuiPresentation(reader);
  reader.skip(3); // neutral_chroma_indication_flag, field_seq_flag, frame_field_info_present_flag
  if (reader.flag()) skipCodes(reader, 4); // the default display window, which reference decoders do not apply
  if (reader.flag()) { // vui_timing_info_present_flag
    presentation.frameRate = readFrameRate(reader);
    if (reader.flag()) reader.ue(); // vui_num_ticks_poc_diff_one_minus1
    if (reader.flag()) skipHrd(reader, subLayers);
  }
  if (reader.flag()) { // bitstream_restriction_flag
    reader.skip(3);
    skipCodes(reader, 5);
  }
  return presentation;
}

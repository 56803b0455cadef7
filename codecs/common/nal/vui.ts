import type { BitReader } from "../bit_reader.ts";
import { DEFAULT_PRESENTATION, type Presentation } from "../format.ts";

/** Table E-1, from aspect_ratio_idc 1. */
// deno-fmt-ignore
const SAMPLE_ASPECTS: readonly [number, number][] = [
  [1, 1], [12, 11], [10, 11], [16, 11], [40, 33], [24, 11], [20, 11], [32, 11],
  [80, 33], [18, 11], [15, 11], [64, 33], [160, 99], [4, 3], [3, 2], [2, 1],
];
const EXTENDED_SAR = 255;

/** Reads the start of vui_parameters(), up to the chroma location, which H.264 and HEVC share (E.1.1, E.2.1). */
export function readVuiPresentation(reader: BitReader): Presentation {
  const presentation: Presentation = { ...DEFAULT_PRESENTATION };
  if (reader.flag()) { // aspect_ratio_info_present_flag
    const idc = reader.bits(8);
    const aspect = idc === EXTENDED_SAR ? [reader.bits(16), reader.bits(16)] : SAMPLE_ASPECTS[idc - 1];
    if (aspect?.[0] && aspect[1]) presentation.sampleAspect = [aspect[0], aspect[1]];
  }
  if (reader.flag()) reader.skip(1); // overscan_info_present_flag, overscan_appropriate_flag
  if (reader.flag()) { // video_signal_type_present_flag
    reader.skip(3); // video_format
    presentation.fullRange = reader.flag();
    if (reader.flag()) { // colour_description_present_flag
      presentation.primaries = reader.bits(8);
      presentation.transfer = reader.bits(8);
      presentation.matrix = reader.bits(8);
    }
  }
  if (reader.flag()) { // chroma_loc_info_present_flag
    const topField = reader.ue();
    reader.ue(); // chroma_sample_loc_type_bottom_field
    if (topField <= 5) presentation.chromaSiting = topField;
  }
  return presentation;
}

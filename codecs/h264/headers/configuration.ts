import { BitReader } from "../../common/bit_reader.ts";
import type { NalConfiguration } from "../../common/nal/nal_parser.ts";

/** Reads an AVCDecoderConfigurationRecord (ISO/IEC 14496-15, 5.3.3.1). */
export function readConfiguration(record: Uint8Array): NalConfiguration {
  const reader = new BitReader(record, "the avcC record");
  reader.skip(38); // Version, profile, compatibility, level and reserved bits.
  const lengthSize = reader.bits(2) + 1;
  const parameterSets: Uint8Array[] = [];
  for (const countMask of [0x1f, 0xff]) {
    for (let count = reader.bits(8) & countMask; count > 0; count--) {
      const length = reader.bits(16);
      const start = reader.position / 8;
      reader.skip(8 * length);
      if (length > 0) parameterSets.push(record.subarray(start, start + length));
    }
  }
  return { lengthSize, parameterSets };
}

import { BitReader } from "../../common/bit_reader.ts";
import type { NalConfiguration } from "../../common/nal/nal_parser.ts";

const BITS_BEFORE_LENGTH_SIZE = 174;

/** Reads an hvcC record (ISO/IEC 14496-15, 8.3.3.1). */
export function readConfiguration(record: Uint8Array): NalConfiguration {
  const reader = new BitReader(record, "the hvcC record");
  reader.skip(BITS_BEFORE_LENGTH_SIZE);
  const lengthSize = reader.bits(2) + 1;
  const parameterSets: Uint8Array[] = [];
  for (let arrays = reader.bits(8); arrays > 0; arrays--) {
    reader.skip(8); // the NAL unit type, which each unit repeats
    for (let units = reader.bits(16); units > 0; units--) {
      const length = reader.bits(16);
      const start = reader.position / 8;
      reader.skip(8 * length);
      if (length > 0) parameterSets.push(record.subarray(start, start + length));
    }
  }
  return { lengthSize, parameterSets };
}

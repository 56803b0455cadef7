/** Byte layout of a record stream. Numbers are little-endian. See docs/records.md. */

export const MAGIC: Uint8Array = new TextEncoder().encode("\x7fPELPIPE");
export const VERSION = 1;
/** The magic, the version and four reserved bytes. */
export const PREAMBLE_BYTES = 16;

// The head of a record, as indices of 32-bit words.
export const HEAD_TYPE = 0;
export const HEAD_SEQUENCE = 1;
export const HEAD_JSON_BYTES = 2;
export const HEAD_DATA_BYTES = 3;
/** CRC-32 of the JSON text and the data. */
export const HEAD_BODY_CRC = 4;
/** CRC-32 of the words before it, so that a length is known to be good before it is used. */
export const HEAD_CRC = 5;
export const HEAD_BYTES = 24;

/** A record's type code is 1 plus its index here. */
export const RECORD_TYPES = ["stream", "picture", "display", "notice", "end"] as const;

/** The JSON text and each section are padded to a multiple of this. */
export const ALIGNMENT = 8;
export const MAX_JSON_BYTES = 2 ** 20;

export function startsWithMagic(head: Uint8Array): boolean {
  return MAGIC.every((byte, i) => head[i] === byte);
}

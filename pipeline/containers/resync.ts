import type { ByteReader } from "../../runtime/byte_reader.ts";

/** Where a signature, given as one character a byte, next occurs; -1 if it does not. */
export function findSignature(bytes: Uint8Array, signature: string, from = 0): number {
  const first = signature.charCodeAt(0);
  for (let at = bytes.indexOf(first, from); at >= 0; at = bytes.indexOf(first, at + 1)) {
    let length = 1;
    while (length < signature.length && bytes[at + length] === signature.charCodeAt(length)) length++;
    if (length === signature.length) return at;
  }
  return -1;
}

/**
 * Finds the thread again after damage. False if the input ends first.
 * @param lead How many bytes before a signature to stop.
 */
export async function skipTo(reader: ByteReader, signatures: string[], lead = 0): Promise<boolean> {
  const span = lead + Math.max(...signatures.map(({ length }) => length));
  for (let bytes; (bytes = await reader.arrived(span)).length >= span; await reader.skip(bytes.length - span + 1)) {
    const found = signatures.map((signature) => findSignature(bytes, signature, lead)).filter((at) => at >= 0);
    if (found.length > 0) return await reader.skip(Math.min(...found) - lead);
  }
  return false;
}

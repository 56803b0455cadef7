import process from "node:process";

/** Node's zlib takes long to load, so that waits for the first use. */
export function crc32(data: Uint8Array, value = 0): number {
  return process.getBuiltinModule("node:zlib").crc32(data, value);
}

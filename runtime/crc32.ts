import { nodeModule } from "./process.ts";

export function crc32(data: Uint8Array, value = 0): number {
  return nodeModule("node:zlib").crc32(data, value);
}

/** `../spool.ts` for browsers, which may move a large `Blob` to the disk themselves. */

import { blobSource, type ByteSource, seekableSource } from "../byte_source.ts";

export async function spool(chunks: AsyncIterable<Uint8Array>, start: number): Promise<ByteSource> {
  const parts: Blob[] = [];
  for await (const chunk of chunks) parts.push(new Blob([chunk.slice()]));
  const { size, readAt } = blobSource(new Blob(parts)).seekable!;
  const readAtPosition = (into: Uint8Array, at: number): number | Promise<number> => {
    const missing = Math.min(into.length, Math.max(0, start - at));
    return missing > 0 ? into.fill(0, 0, missing) && missing : readAt(into, at - start);
  };
  return { ...seekableSource({ size: start + size, readAt: readAtPosition }), read: () => 0 };
}

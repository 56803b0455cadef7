import { type ByteSource, fileSource, type Seekable } from "./byte_source.ts";

/** A file by its path or URL, or an HTTP(S) URL. A server is first asked at the first read. */
export function namedSource(name: string | URL, signal?: AbortSignal): ByteSource {
  if (!/^https?:\/\//i.test(String(name))) return fileSource(name);
  let source: ByteSource | undefined;
  return {
    async read(into: Uint8Array): Promise<number> {
      source ??= await (await import("./http_source.ts")).httpSource(name, signal);
      return await source.read(into);
    },
    get seekable(): Seekable | undefined {
      return source?.seekable;
    },
    close: () => source?.close(),
  };
}

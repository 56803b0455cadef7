import { type ByteSource, fileSource, lazySource } from "./byte_source.ts";

/** A file by its path or URL, or an HTTP(S) URL. A server is first asked at the first read. */
export function namedSource(name: string | URL, signal?: AbortSignal): ByteSource {
  if (!/^https?:\/\//i.test(String(name))) return fileSource(name);
  return lazySource(async () => await (await import("./http_source.ts")).httpSource(name, signal));
}

/** `../named_source.ts` for browsers, where every name is a URL, maybe relative to the page. */

import { type ByteSource, lazySource } from "../byte_source.ts";

export function namedSource(name: string | URL, signal?: AbortSignal): ByteSource {
  return lazySource(async () =>
    await (await import("../http_source.ts")).httpSource(new URL(name, location.href), signal)
  );
}

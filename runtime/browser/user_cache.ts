/** `../user_cache.ts` for browsers, which keep nothing. */

import { unsupported } from "../errors.ts";

export function readCacheFile(_name: string): string | undefined {
  return undefined;
}

export function writeCacheFile(_name: string, _text: string): string {
  throw unsupported("saving measurements in a browser");
}

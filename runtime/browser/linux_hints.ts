/** `../linux_hints.ts` for browsers, which take no hints. */

export function isReadable(_descriptor: number): boolean {
  return false;
}

export function preferHugePages(_pageAligned: Uint8Array): void {}

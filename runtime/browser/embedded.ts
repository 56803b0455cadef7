/** Pelpipe's own files as JavaScript, which every bundler can carry. scripts/browser_bundle.ts fills this in. */

/** In base64, by path: what must be there without waiting. */
export const AT_HAND: Readonly<Record<string, string>> = {};

/** By the path of a file or folder: loads a chunk that has its files, deflated and in base64. */
export const PACKS: Readonly<Record<string, () => Promise<{ default: Record<string, string> }>>> = {};

/** Small files that several processes share. */

import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { errorCode, ioError } from "./system_error.ts";

export { join as joinPath } from "node:path";

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw ioError(`create ${path}`, error);
  }
}

/** Undefined if there is nothing at `path`. */
function ifPresent<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw ioError(`read ${path}`, error);
  }
}

export function listFolder(path: string): string[] {
  return ifPresent(path, () => readdirSync(path)) ?? [];
}

export function readIfPresent(path: string): Uint8Array | undefined {
  return ifPresent(path, () => readFileSync(path));
}

export function sizeIfPresent(path: string): number | undefined {
  return ifPresent(path, () => statSync(path).size);
}

/** A name beside `path` that no other process uses. */
export function temporaryName(path: string): string {
  return `${path}.${crypto.randomUUID()}.tmp`;
}

export function removeTree(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

/** The file appears whole or not at all, whenever its writer is killed and however many write it. */
export function publishFile(path: string, content: Uint8Array | string): void {
  const temporary = temporaryName(path);
  try {
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  } catch (error) {
    removeTree(temporary);
    throw ioError(`write ${path}`, error);
  }
}

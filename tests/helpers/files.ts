import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readManifest, type Vector } from "../../scripts/manifest.ts";

export const ROOT: string = fileURLToPath(new URL("../..", import.meta.url));

export function fixturePath(...parts: string[]): string {
  return join(ROOT, "fixtures", ...parts);
}

/** The folders of fixtures/ that have a manifest. */
export function fixtureFolders(): string[] {
  return readdirSync(fixturePath()).filter((folder) => existsSync(fixturePath(folder, "manifest.tsv"))).sort();
}

export function fixtures(folder: string): Vector[] {
  return readManifest(fixturePath(folder));
}

/** Lends an empty folder, and removes it afterwards. */
export async function withTempFolder<T>(body: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "pelpipe-test-"));
  try {
    return await body(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

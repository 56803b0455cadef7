/** Reads a folder's manifest.tsv, the list of its streams and their right answers. */

import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface Vector {
  file: string;
  path: string;
  suite: string;
  width: number;
  height: number;
  frames: number;
  /** What `pelpipe decode FILE --md5 FLAGS` must print. */
  md5: string;
  flags: string[];
  /** May be refused as unsupported, but not decoded wrongly. */
  optional: boolean;
}

export function readManifest(folder: string): Vector[] {
  const lines = readFileSync(join(folder, "manifest.tsv"), "utf8").split(/\r?\n/).filter(Boolean);
  const [columns, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((row) => {
    const cell = (name: string): string => row[columns.indexOf(name)] ?? "";
    return {
      file: cell("file"),
      path: join(folder, cell("file")),
      suite: cell("suite"),
      width: Number(cell("width")),
      height: Number(cell("height")),
      frames: Number(cell("frames")),
      md5: cell("md5"),
      flags: cell("flags").split(" ").filter(Boolean),
      optional: !["", "no", "0", "false"].includes(cell("optional")),
    };
  });
}

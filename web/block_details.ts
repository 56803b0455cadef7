/** The block under a point, in words. */

import type { Area, BlockReader } from "../codecs/common/blocks.ts";
import type { PictureRecord } from "../pipeline/engine/records.ts";

export interface BlockDetails {
  /** In samples of the frame as it is shown. */
  area: Area;
  rows: [string, string | number][];
}

export function blockAt(
  reader: BlockReader,
  picture: PictureRecord,
  shownX: number,
  shownY: number,
): BlockDetails | undefined {
  const { format: { crop }, field } = picture.header, rowsPerRow = field ? 2 : 1;
  const [x, y] = [shownX + crop.left, (shownY + crop.top) / rowsPerRow];
  const holds = (area: Area): boolean =>
    x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
  const block = reader.blocks(picture)?.find(holds), transform = reader.transforms(picture)?.find(holds);
  if (!block) return undefined;
  const rows: BlockDetails["rows"] = [
    ["position", `${block.x}, ${block.y}`],
    ["size", `${block.width} × ${block.height}`],
    ["mode", block.detail ? `${block.mode}, ${block.detail}` : block.mode],
    ["QP", block.qp ?? "not known"],
    ["residual", transform?.hasResidual ? `${transform.width} × ${transform.height} transform` : "none here"],
  ];
  for (const vector of block.motion) {
    const samples = [vector.x, vector.y].map((steps) => steps / reader.vectorUnit).join(", ");
    rows.push([`vector ${vector.list}`, `${samples} into reference ${vector.reference}`]);
  }
  const area = {
    x: block.x - crop.left,
    y: block.y * rowsPerRow - crop.top,
    width: block.width,
    height: block.height * rowsPerRow,
  };
  return { area, rows };
}

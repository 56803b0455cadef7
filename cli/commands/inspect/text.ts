/** `inspect`'s summary and per-frame table, for people. */

import type { FrameRow, Summary } from "../../../analysis/inspect/summary.ts";
import { printable } from "../../io/terminal.ts";

export function summaryText(summary: Summary, title: string): string {
  const { colour, picture_types: types, bit_depth: depth, chroma_bit_depth: chromaDepth } = summary;
  const { frame_rate: rate, duration, bit_rate: bitRate, sample_aspect: aspect, crop, rotation, mirror } = summary;
  const lines: [string, (string | false | null | 0)[]][] = [
    ["codec", [title, `profile ${summary.profile.replace(/^Profile /, "")}`]],
    ["picture", [
      `${summary.width}x${summary.height}`,
      summary.chroma,
      `${depth}-bit${chromaDepth === depth ? "" : ` with ${chromaDepth}-bit chroma`}`,
      summary.interlaced && "interlaced",
      aspect && `sample aspect ${aspect}`,
      summary.format_changes && "changing later",
    ]],
    ["shown", [
      crop && `cropped by ${Object.entries(crop).map(([side, samples]) => `${samples} ${side}`).join(", ")}`,
      rotation && `turned ${rotation} degrees clockwise`,
      mirror && `${mirror} mirror`,
    ]],
    ["colour", [
      `${colour.range} range`,
      `matrix ${colour.matrix}`,
      `primaries ${colour.primaries}`,
      `transfer ${colour.transfer}`,
    ]],
    ["frames", [
      `${summary.frames}`,
      rate && `${Number(rate.toFixed(3))} a second`,
      duration && `${duration.toFixed(2)} s`,
    ]],
    ["pictures", [`${types.I} I`, `${types.P} P`, `${types.B} B`, `${summary.key_pictures} key`]],
    ["size", [`${summary.bytes} bytes`, bitRate && `${(bitRate / 1000).toFixed(1)} kbit/s`]],
    ["records", [summary.stages.length > 0 && `through ${summary.stages.join(" | ")}`]],
  ];
  return lines.filter(([, parts]) => parts.some(Boolean))
    .map(([label, parts]) => `${label.padEnd(10)}${printable(parts.filter(Boolean).join(", "))}\n`).join("");
}

const WIDTHS = [7, 6, 9, 7, 9, 4];

function tableLine(cells: (string | number)[], rest: string): string {
  return `${cells.map((cell, i) => String(cell).padStart(WIDTHS[i])).join(" ")}  ${printable(rest)}`.trimEnd() + "\n";
}

export const FRAME_TABLE_HEADING: string = tableLine(
  ["picture", "frame", "type", "order", "bytes", "qp"],
  "references",
);

export function frameLine(row: FrameRow): string {
  const type = [row.type, row.key && "key", row.field?.slice(0, 3)].filter(Boolean).join(" ");
  const references = row.ref_pictures.map((picture, i) =>
    row.ref_frames[i] ?? (picture === null ? "lost" : `hidden(${picture})`)
  );
  const rest = [...references, ...(row.damage ? [`damaged: ${row.damage}`] : [])].join(" ");
  return tableLine([row.picture, row.frame ?? "hidden", type, row.order, row.bytes, row.qp], rest);
}

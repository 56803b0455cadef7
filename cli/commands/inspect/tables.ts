/** The summary, the per-frame table and the per-block export, as text, JSON or CSV. */

import { stringify } from "csv-stringify/sync";
import { BLOCK_COLUMNS, blockRows, dropped, loadBlockReader } from "../../../analysis/inspect/block_rows.ts";
import { type NumberedPicture, Numbering } from "../../../analysis/inspect/numbering.ts";
import { FRAME_COLUMNS, frameRow, Summariser, type Summary } from "../../../analysis/inspect/summary.ts";
import { loadCodec, stageWith } from "../../../codecs/mod.ts";
import { runToRecords } from "../../../pipeline/run.ts";
import { damaged } from "../../../runtime/errors.ts";
import { abandonOutput, openSink } from "../../io/files.ts";
import { checkFrameExists, type Inspection } from "./inspection.ts";
import { FRAME_TABLE_HEADING, frameLine, summaryText } from "./text.ts";

type Style = "text" | "json" | "csv";

/** Text is written as the pictures come, so memory does not grow with the stream. */
interface Table {
  heading?: string;
  rows?(picture: NumberedPicture, isFirst: boolean): string;
  ending?(summary: Summary): string;
}

function csv(rows: readonly object[], columns: readonly string[]): string {
  const cast = { boolean: (value: boolean) => String(value), object: (list: object) => Object.values(list).join(" ") };
  // Text from a stream must not become a formula in a spreadsheet, and negative numbers must stay numbers.
  const string = (text: string): string => /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return stringify([...rows], { columns: [...columns], cast: { ...cast, string } });
}

function csvHeading(columns: readonly string[]): string {
  return `${columns.join(",")}\n`;
}

function summaryCsv({ colour, picture_types: types, rotation, mirror, crop, ...plain }: Summary): string {
  const shown = { rotation, mirror, crop: crop && Object.values(crop) };
  const row = { ...plain, ...colour, i_pictures: types.I, p_pictures: types.P, b_pictures: types.B, ...shown };
  return csvHeading(Object.keys(row)) + csv([row], Object.keys(row));
}

function summaryTable(style: Style, title: string): Table {
  if (style === "text") return { ending: (summary) => summaryText(summary, title) };
  return { ending: style === "csv" ? summaryCsv : (summary) => `${JSON.stringify(summary, null, 2)}\n` };
}

function frameTable(style: Style): Table {
  if (style === "text") return { heading: FRAME_TABLE_HEADING, rows: (picture) => frameLine(frameRow(picture)) };
  if (style === "csv") {
    return { heading: csvHeading(FRAME_COLUMNS), rows: (picture) => csv([frameRow(picture)], FRAME_COLUMNS) };
  }
  return {
    heading: '{\n  "per_frame": [',
    rows: (picture, isFirst) => `${isFirst ? "" : ","}\n    ${JSON.stringify(frameRow(picture))}`,
    ending: (summary) => `\n  ],${JSON.stringify(summary, null, 2).slice(1)}\n`,
  };
}

async function blockTable(style: Style, { file, input }: Inspection): Promise<Table> {
  const reader = await file.guard(loadBlockReader(input.codec));
  return {
    heading: style === "json" ? "" : csvHeading(BLOCK_COLUMNS),
    rows(picture: NumberedPicture): string {
      const blocks = reader.blocks(picture);
      if (!blocks) throw file.blame(dropped("the blocks", input.stages));
      const rows = blockRows(reader, picture, blocks);
      return style === "json" ? rows.map((row) => `${JSON.stringify(row)}\n`).join("") : csv(rows, BLOCK_COLUMNS);
    },
  };
}

async function chooseTable(inspection: Inspection): Promise<Table> {
  const { json, csv, output = "", perBlock, perFrame } = inspection.options;
  const byExtension = /\.jsonl?$/i.test(output) ? "json" : /\.csv$/i.test(output) ? "csv" : "text";
  const style = json ? "json" : csv ? "csv" : byExtension;
  if (perBlock) return await blockTable(style, inspection);
  if (perFrame) return frameTable(style);
  return summaryTable(style, (await inspection.file.guard(loadCodec(inspection.input.codec))).title);
}

export async function writeTable(inspection: Inspection): Promise<void> {
  const { file, input, options, first, end, damage, onNotice, advance } = inspection;
  const table = await chooseTable(inspection);
  const sink = openSink(options.output ?? "-", [file.path], "text");
  const write = (text: string): void => void (text && sink.write([new TextEncoder().encode(text)]));
  // Headers alone need no entropy decoding.
  const stages = input.stages.length === 0 ? [stageWith("entropy")] : [];
  const records = options.perBlock
    ? runToRecords(input, { stages, threads: options.threads, ownsThread: true })
    : input.records();
  const numbering = new Numbering({ withSections: options.perBlock, frames: end, onNotice });
  const summariser = new Summariser();
  let isFirst = true;
  try {
    for await (const picture of file.guardEach(numbering.pictures(records))) {
      const { header, name } = picture;
      summariser.add(header);
      advance(numbering.frames);
      if (options.frame && (name.frame ?? -1) < first) continue;
      if (header.damage !== undefined) damage.addConcealed(header.id, header.damage);
      write((isFirst ? table.heading ?? "" : "") + (table.rows?.(picture, isFirst) ?? ""));
      isFirst = false;
    }
    checkFrameExists(inspection, numbering.frames);
    if (summariser.isEmpty) throw file.blame(damaged("it holds no picture"));
    const summary = summariser.finish(input, Math.min(end, numbering.frames), numbering.span);
    write((isFirst ? table.heading ?? "" : "") + (table.ending?.(summary) ?? ""));
    sink.close();
  } catch (error) {
    throw abandonOutput(sink, error);
  }
}

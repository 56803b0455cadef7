/** Reads a rate-distortion curve from CSV as scripts write it and as spreadsheets save it. */

import { parse } from "csv-parse/sync";
import { damaged } from "../../runtime/errors.ts";
import type { RatePoint } from "./bdrate.ts";

const DELIMITERS = [",", ";", "\t"];
/** Headings, the better match first. A unit in brackets may follow any of them. */
const RATE_HEADINGS = [/^rate$/, /^bit ?rate$/];
const PSNR_HEADINGS = [/^psnr$/, /^(psnr[ _-]?y|y[ _-]?psnr)$/];

const SUMMARY_LABEL = /^(grand |sub)?(totals?|sum|average|avg|mean|geomean|median|overall)\b/i;
/** How closely a row without a label must match the sum or the mean of the others, to allow for its rounding. */
const SUMMARY_TOLERANCE = 5e-4;

export interface CurveOptions {
  /** The headings of the two columns, if they are not the usual ones. */
  column?: string;
  rateColumn?: string;
  /** Hears of each row that is left out. */
  onNotice?(message: string): void;
}

interface Row {
  line: number;
  cells: string[];
  rate: string;
  psnr: string;
}

function decodeText(bytes: Uint8Array): string {
  // Without a byte order mark, UTF-16 shows in the zero half of its first character.
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  return new TextDecoder(isLittleEndian ? "utf-16le" : isBigEndian ? "utf-16be" : "utf-8").decode(bytes);
}

function findColumn(cells: string[], headings: RegExp[], wanted: string | undefined): number | undefined {
  const whole = cells.map((cell) => cell.toLowerCase()),
    names = whole.map((cell) => cell.replace(/\s*[([].*[)\]]$/, ""));
  if (wanted !== undefined) {
    return [whole, names].map((list) => list.indexOf(wanted.toLowerCase())).find((column) => column >= 0);
  }
  return headings.map((heading) => names.findIndex((name) => heading.test(name))).find((column) => column >= 0);
}

/** The rows below the headings, if the text has both headings when split at `delimiter`. */
function findRows(text: string, delimiter: string, { column, rateColumn }: CurveOptions): Row[] | undefined {
  const options = { delimiter, info: true, relax_column_count: true, relax_quotes: true };
  let records: { record: string[]; info: { lines: number } }[];
  try {
    records = parse(text.replace(/\r\n?/g, "\n"), options) as unknown as typeof records;
  } catch {
    return undefined;
  }
  const table = records.map(({ record }) => record.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
  for (const [index, cells] of table.entries()) {
    const [rate, psnr] = [findColumn(cells, RATE_HEADINGS, rateColumn), findColumn(cells, PSNR_HEADINGS, column)];
    if (rate === undefined || psnr === undefined) continue;
    return table.slice(index + 1).map((row, i) => {
      const line = records[index + 1 + i].info.lines;
      // Unquoted decimal commas between commas would otherwise shift every column without a word.
      if (delimiter === "," && row.slice(cells.length).some((cell) => /^\d/.test(cell))) {
        throw damaged(`line ${line} has more cells than there are headings`);
      }
      return { line, cells: row, rate: row[rate] ?? "", psnr: row[psnr] ?? "" };
    }).filter((row) => row.rate !== "" || row.psnr !== "");
  }
}

function parseNumber(row: Row, column: "rate" | "psnr", heading: string, decimalComma: boolean): number {
  const grouped = decimalComma ? /^[1-9]\d{0,2}([.\s']\d{3})+(,\d*)?$/ : /^[1-9]\d{0,2}([,\s']\d{3})+(\.\d*)?$/;
  const cell = row[column];
  const plain = (grouped.test(cell) ? cell.replace(decimalComma ? /[.\s']/g : /[,\s']/g, "") : cell).replace(",", ".");
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain)) return Number(plain);
  throw damaged(
    `line ${row.line}: the ${heading} ${cell === "" ? "is missing" : `${JSON.stringify(cell)} is not a number`}`,
  );
}

/** A word such as "average" marks a summary, unless every row has one in that column. */
function withoutLabelledSummaries(rows: Row[], leaveOut: (row: Row) => void): Row[] {
  const isLabel = (cell: string | undefined): boolean => SUMMARY_LABEL.test(cell ?? "");
  const isCommon = rows[0]?.cells.map((_, column) => rows.every(({ cells }) => isLabel(cells[column])));
  const isSummary = ({ cells }: Row): boolean => cells.some((cell, column) => isLabel(cell) && !isCommon[column]);
  rows.filter(isSummary).forEach(leaveOut);
  return rows.filter((row) => !isSummary(row));
}

/** Whether the last point's rate is the sum or the mean of the others', and its quality too. */
function endsInSummary(points: RatePoint[]): boolean {
  const others = points.slice(0, -1);
  return others.length >= 3 && (["rate", "psnr"] as const).every((axis) => {
    const sum = others.reduce((sum, point) => sum + point[axis], 0), last = points.at(-1)![axis];
    const isNew = others.every((point) => point[axis] !== last);
    return isNew && [sum, sum / others.length].some((value) => Math.abs(last / value - 1) < SUMMARY_TOLERANCE);
  });
}

export function parseCurve(bytes: Uint8Array, options: CurveOptions = {}): RatePoint[] {
  const { column = "psnr", rateColumn = "rate", onNotice } = options;
  const leaveOut = ({ line }: Row): void => onNotice?.(`line ${line} is a total or an average, and is left out`);
  const text = decodeText(bytes);
  if (text.trim() === "") throw damaged("the file is empty");
  for (const delimiter of DELIMITERS) {
    const found = findRows(text, delimiter, options);
    if (!found) continue;
    const rows = withoutLabelledSummaries(found, leaveOut);
    // A quality is never in the thousands, so its column tells which mark is the decimal one.
    const mark = rows.map(({ psnr }) => /[.,]/.exec(psnr)?.[0]).find(Boolean);
    const decimalComma = mark ? mark === "," : delimiter === ";";
    const points = rows.map((row) => ({
      rate: parseNumber(row, "rate", rateColumn, decimalComma),
      psnr: parseNumber(row, "psnr", column, decimalComma),
    }));
    if (!endsInSummary(points)) return points;
    leaveOut(rows.at(-1)!);
    return points.slice(0, -1);
  }
  throw damaged(`no row has the column headings ${JSON.stringify(rateColumn)} and ${JSON.stringify(column)}`);
}

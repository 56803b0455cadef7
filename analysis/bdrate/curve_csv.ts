/** Reads a rate-distortion curve from CSV as scripts write it and as spreadsheets save it. */

import { parse } from "csv-parse/sync";
import { damaged } from "../../runtime/errors.ts";
import type { RatePoint } from "./bdrate.ts";

const DELIMITERS = [",", ";", "\t"];
/** Headings, the better match first. A unit in brackets may follow any of them. */
const RATE_HEADINGS = [/^rate$/, /^bit ?rate$/];
const PSNR_HEADINGS = [/^psnr$/, /^(psnr[ _-]?y|y[ _-]?psnr)$/];

interface Row {
  line: number;
  rate: string;
  psnr: string;
}

function decodeText(bytes: Uint8Array): string {
  // Without a byte order mark, UTF-16 shows in the zero half of its first character.
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  return new TextDecoder(isLittleEndian ? "utf-16le" : isBigEndian ? "utf-16be" : "utf-8").decode(bytes);
}

function findColumn(cells: string[], headings: RegExp[]): number | undefined {
  const names = cells.map((cell) => cell.toLowerCase().replace(/\s*[([].*[)\]]$/, ""));
  return headings.map((heading) => names.findIndex((name) => heading.test(name))).find((column) => column >= 0);
}

/** The rows below the headings, if the text has both headings when split at `delimiter`. */
function findRows(text: string, delimiter: string): Row[] | undefined {
  const options = { delimiter, info: true, relax_column_count: true, relax_quotes: true };
  let records: { record: string[]; info: { lines: number } }[];
  try {
    records = parse(text.replace(/\r\n?/g, "\n"), options) as unknown as typeof records;
  } catch {
    return undefined;
  }
  const table = records.map(({ record }) => record.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
  for (const [index, cells] of table.entries()) {
    const [rate, psnr] = [findColumn(cells, RATE_HEADINGS), findColumn(cells, PSNR_HEADINGS)];
    if (rate === undefined || psnr === undefined) continue;
    return table.slice(index + 1).map((row, i) => {
      const line = records[index + 1 + i].info.lines;
      // Unquoted decimal commas between commas would otherwise shift every column without a word.
      if (delimiter === "," && row.slice(cells.length).some((cell) => /^\d/.test(cell))) {
        throw damaged(`line ${line} has more cells than there are headings`);
      }
      return { line, rate: row[rate] ?? "", psnr: row[psnr] ?? "" };
    }).filter((row) => row.rate !== "" || row.psnr !== "");
  }
}

function parseNumber(row: Row, column: "rate" | "psnr", decimalComma: boolean): number {
  const grouped = decimalComma ? /^[1-9]\d{0,2}([.\s']\d{3})+(,\d*)?$/ : /^[1-9]\d{0,2}([,\s']\d{3})+(\.\d*)?$/;
  const cell = row[column];
  const plain = (grouped.test(cell) ? cell.replace(decimalComma ? /[.\s']/g : /[,\s']/g, "") : cell).replace(",", ".");
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain)) return Number(plain);
  throw damaged(
    `line ${row.line}: the ${column} ${cell === "" ? "is missing" : `${JSON.stringify(cell)} is not a number`}`,
  );
}

export function parseCurve(bytes: Uint8Array): RatePoint[] {
  const text = decodeText(bytes);
  if (text.trim() === "") throw damaged("the file is empty");
  for (const delimiter of DELIMITERS) {
    const rows = findRows(text, delimiter);
    if (!rows) continue;
    // A PSNR is never in the thousands, so its column tells which mark is the decimal one.
    const mark = rows.map(({ psnr }) => /[.,]/.exec(psnr)?.[0]).find(Boolean);
    const decimalComma = mark ? mark === "," : delimiter === ";";
    return rows.map((row) => ({
      rate: parseNumber(row, "rate", decimalComma),
      psnr: parseNumber(row, "psnr", decimalComma),
    }));
  }
  throw damaged('no row has the column headings "rate" and "psnr"');
}

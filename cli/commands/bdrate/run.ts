/** The work of `bdrate`. */

import { bdRate, type BdResult, type Overlap, type RatePoint } from "../../../analysis/bdrate/bdrate.ts";
import { parseCurve } from "../../../analysis/bdrate/curve_csv.ts";
import type { BdMethod } from "../../../analysis/bdrate/interpolation.ts";
import { concatBytes } from "../../../runtime/bytes.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { InputFile } from "../../io/files.ts";
import { print, warn } from "../../io/terminal.ts";

const MAX_CSV_BYTES = 2 ** 24;

async function readCurve(file: InputFile): Promise<RatePoint[]> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of file.reader.chunks()) {
    if (file.reader.position > MAX_CSV_BYTES) throw new PelpipeError("limit", "a curve is over the limit of 16 MiB");
    chunks.push(chunk);
  }
  return parseCurve(concatBytes(chunks));
}

function summary({ bdRatePercent, bdPsnrDb, psnrOverlap, rateOverlap }: BdResult, method: BdMethod): string {
  const signed = (value: number): string => `${value > 0 ? "+" : ""}${value.toFixed(4)}`;
  const range = ({ from, to, fraction }: Overlap): string =>
    `${Number(from.toPrecision(7))} to ${Number(to.toPrecision(7))} (${
      Math.floor(100 * fraction)
    }% of the joint range)`;
  return `BD-rate  ${signed(bdRatePercent)}% (${method})\n` +
    `BD-PSNR  ${bdPsnrDb === undefined ? "none" : `${signed(bdPsnrDb)} dB`}\n` +
    `overlap  PSNR ${range(psnrOverlap)}, rate ${rateOverlap ? range(rateOverlap) : "none"}\n`;
}

export async function runBdrate(
  anchor: string,
  test: string,
  flags: { method: BdMethod; json?: boolean },
): Promise<void> {
  if (anchor === "-" && test === "-") throw new PelpipeError("usage", "only one curve can be standard input");
  const { method } = flags;
  const [a, b] = [new InputFile(anchor), new InputFile(test)];
  const names = { anchor: a.name, test: b.name };
  const result = bdRate(await a.guard(readCurve(a)), await b.guard(readCurve(b)), { method, names });
  const json = {
    bd_rate_percent: result.bdRatePercent,
    bd_psnr_db: result.bdPsnrDb ?? null,
    method,
    overlap: { psnr: result.psnrOverlap, rate: result.rateOverlap ?? null },
    warnings: result.warnings,
  };
  print(flags.json ? `${JSON.stringify(json, null, 2)}\n` : summary(result, method));
  for (const warning of result.warnings) warn(`warning: ${warning}`);
}

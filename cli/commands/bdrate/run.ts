/** The work of `bdrate`. */

import { bdRate, type BdResult, type Overlap } from "../../../analysis/bdrate/bdrate.ts";
import { parseCurve } from "../../../analysis/bdrate/curve_csv.ts";
import type { BdMethod } from "../../../analysis/bdrate/interpolation.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { readSmallFile } from "../../io/small_file.ts";
import { print, warn } from "../../io/terminal.ts";

export interface BdrateFlags {
  method: BdMethod;
  column?: string;
  rateColumn?: string;
  json?: boolean;
}

function summary(
  { bdRatePercent, bdPsnrDb, psnrOverlap, rateOverlap }: BdResult,
  { method, column }: BdrateFlags,
): string {
  const [metric, unit] = column === undefined ? ["PSNR", " dB"] : [column, ""];
  const signed = (value: number): string => `${value > 0 ? "+" : ""}${value.toFixed(4)}`;
  const range = ({ from, to, fraction }: Overlap): string =>
    `${Number(from.toPrecision(7))} to ${Number(to.toPrecision(7))} (${
      Math.floor(100 * fraction)
    }% of the joint range)`;
  return `BD-rate  ${signed(bdRatePercent)}% (${method})\n` +
    `BD-${metric}  ${bdPsnrDb === undefined ? "none" : `${signed(bdPsnrDb)}${unit}`}\n` +
    `overlap  ${metric} ${range(psnrOverlap)}, rate ${rateOverlap ? range(rateOverlap) : "none"}\n`;
}

export async function runBdrate(
  anchor: string,
  test: string,
  flags: BdrateFlags,
): Promise<void> {
  if (anchor === "-" && test === "-") throw new PelpipeError("usage", "only one curve can be standard input");
  const { method, column } = flags, warnings: string[] = [];
  const read = (path: string) =>
    readSmallFile(path, (bytes, name) => {
      const onNotice = (message: string): void => void warnings.push(`${name}: ${message}`);
      return { name, points: parseCurve(bytes, { ...flags, onNotice }) };
    });
  const [a, b] = [await read(anchor), await read(test)];
  const result = bdRate(a.points, b.points, { method, metric: column, names: { anchor: a.name, test: b.name } });
  warnings.push(...result.warnings);
  const json = {
    bd_rate_percent: result.bdRatePercent,
    bd_psnr_db: result.bdPsnrDb ?? null,
    method,
    overlap: { psnr: result.psnrOverlap, rate: result.rateOverlap ?? null },
    warnings,
  };
  print(flags.json ? `${JSON.stringify(json, null, 2)}\n` : summary(result, flags));
  for (const warning of warnings) warn(`warning: ${warning}`);
}

/** The top of the report: what the experiment found, in words and as a plot of the intervals. */

import { NULL_FILTER } from "../grid.ts";
import type { BdSummary, Results, Verdict } from "../results.ts";
import { describeNullCheck, describeSample, overallRows, percent, withInterval } from "../tables.ts";
import { type Markup, markup, table } from "./markup.ts";
import { intervalPlot, type IntervalRow } from "./plots.ts";

/** A filter whose figures reach this many times as far as those before it gets a plot of its own scale. */
const SCALE_GAP = 4;

function sentence({ filter, psnr_y: { mean, interval } }: Verdict, anchor: string): Markup {
  if (mean === null) return markup`<b>${filter}</b> has no BD-rate.`;
  const change = `${Math.abs(mean).toFixed(2)}% ${mean < 0 ? "fewer" : "more"} bits`;
  if (!interval) return markup`<b>${filter}</b> needs ${change} than ${anchor} on one clip, which gives no interval.`;
  const range = `${percent(interval[0])} to ${percent(interval[1])}`;
  const isClear = interval[0] > 0 || interval[1] < 0;
  const finding = isClear ? markup`needs <b>${change}</b> than ${anchor}` : markup`cannot be told from ${anchor}`;
  const caveat = filter === NULL_FILTER ? ` It is ${anchor} again, so this is chance.` : "";
  return markup`<b>${filter}</b> ${finding} (95% interval: ${range}).${caveat}`;
}

export function intervalRow(label: string, series: number, summary: BdSummary): IntervalRow {
  const dots = summary.clips.flatMap(({ clip, bd_rate_percent: value }) =>
    value === null ? [] : { value, label: `${clip}: ${percent(value)}` }
  );
  return { label, series, mean: summary.mean, interval: summary.interval, figure: withInterval(summary), dots };
}

function byScale(rows: IntervalRow[]): IntervalRow[][] {
  const reach = ({ dots }: IntervalRow): number => Math.max(0.25, ...dots.map(({ value }) => Math.abs(value)));
  const reaches = rows.map(reach).sort((a, b) => a - b);
  const limit = reaches.find((value, i) => reaches[i + 1] > SCALE_GAP * value) ?? Infinity;
  return [rows.filter((row) => reach(row) <= limit), rows.filter((row) => reach(row) > limit)]
    .filter((group) => group.length > 0);
}

export function answerSection(results: Results): Markup {
  const { overall, anchor, method } = results;
  const groups = byScale(overall.map(({ filter, psnr_y }, i) => intervalRow(filter, i + 1, psnr_y)));
  const titles = [`Bit rate against ${anchor} at equal luma PSNR`, "On a wider scale"];
  return markup`<ul class="answer">${overall.map((verdict) => markup`<li>${sentence(verdict, anchor)}</li>`)}</ul>
${groups.map((rows, i) => intervalPlot(titles[i], rows))}
<p>BD-rate (${method} curves), ${describeSample(results)}; each clip counts with its mean over all structures and ranges
of QPs. A dot is a clip, and the bar is the interval of their mean. Negative is better than ${anchor}.
${describeNullCheck(results)}</p>
${table(overallRows(results))}`;
}

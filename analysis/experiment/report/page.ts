/** report.html: one file that needs no network and no script. */

import type { CropRow } from "../crops.ts";
import { shellQuote } from "../job_scripts.ts";
import { type Metric, METRICS, type Results, selectPoints } from "../results.ts";
import { costRows, counted, findCell, notes, percent, summaryRows, testedFilters, TITLES } from "../tables.ts";
import { answerSection, intervalRow } from "./answer.ts";
import { type Markup, markup, table } from "./markup.ts";
import { intervalPlot, rateDistortionPlot, seriesClass } from "./plots.ts";
import { STYLE } from "./style.ts";

const ZOOM = 4;

function summaryTables(results: Results, metric: Metric): Markup {
  const tables = testedFilters(results).map((filter) => table(summaryRows(results, filter, metric)));
  return markup`<div class="row">${tables}</div>`;
}

function summarySection(results: Results): Markup {
  const others = METRICS.slice(1).map((metric) =>
    markup`<details><summary>At equal ${TITLES[metric]}</summary>${summaryTables(results, metric)}</details>`
  );
  return markup`<h2>By structure and QP</h2>
<p>At equal luma PSNR. With many intervals, expect one in twenty to miss zero by chance.</p>
${summaryTables(results, "psnr_y")}${others}
${notes(results).map((note) => markup`<p>Note: ${note}.</p>`)}`;
}

function clipSection(results: Results): Markup {
  const { grid, clips } = results;
  const parts = testedFilters(results).map((filter, index) => {
    const cells = grid.structures.flatMap((structure) =>
      grid.ranges.map((range) => ({
        label: `${structure}, ${range.name} QP`,
        summary: findCell(results, filter, structure, range).psnr_y,
      }))
    );
    const plot = intervalPlot(filter, cells.map(({ label, summary }) => intervalRow(label, index + 1, summary)));
    const figures = table([
      ["clip", ...cells.map(({ label }) => label)],
      ...clips.map(({ name }, i) => [name, ...cells.map(({ summary }) => percent(summary.clips[i].bd_rate_percent))]),
    ]);
    return markup`${plot}<details><summary>Each clip's figures</summary>${figures}</details>`;
  });
  return markup`<h2>Clip by clip</h2><p>BD-rate for luma PSNR. Each plot has its own scale.</p>${parts}`;
}

function curveSection({ grid, clips, points }: Results): Markup {
  const plots = grid.structures.flatMap((structure) =>
    clips.map(({ name: clip }) => {
      const curves = grid.filters.map((filter, series) => ({
        series,
        points: selectPoints(points, { clip, structure, filter, replicate: 0 }).flatMap((
          { qp, kbps: rate, psnr: { y: psnr } },
        ) =>
          psnr === null
            ? []
            : { rate, psnr, label: `${filter}, QP ${qp}: ${rate.toFixed(1)} kbit/s, ${psnr.toFixed(3)} dB` }
        ),
      }));
      return rateDistortionPlot(`${clip}, ${structure}`, curves);
    })
  );
  const keys = grid.filters.map((filter, series) =>
    markup`<span class="key ${seriesClass(series)}">● ${filter}</span>`
  );
  return markup`<h2>Rate and distortion</h2>
<p>${keys}Close curves lie on top of each other; point at a dot for its figures.</p>
<div class="row">${plots}</div>`;
}

function costSection(results: Results): Markup {
  if (results.costs.length === 0) return markup``;
  return markup`<h2>What each filter costs</h2>
<p>Each filter on its own streams, against ${results.anchor}. Edges are the stretches of 4 samples that the rules put up
for filtering, and samples read the most that those can touch. CPU time is that of pelpipe's kernels on one core, taken
while the jobs ran, so it depends on the machine and its load. Dispatches are for a 1080p frame.</p>
${table(costRows(results))}`;
}

function cropSection(crops: readonly CropRow[]): Markup {
  const rows = crops.map(({ clip, structure, qp, frame, left, top, width, height, images }) => {
    const figures = images.map(({ label, png }) => {
      const source = `data:image/png;base64,${btoa(String.fromCharCode(...png))}`;
      const image = markup`<img alt="${clip}, ${label}" width="${ZOOM * width}" height="${
        ZOOM * height
      }" src="${source}">`;
      return markup`<figure>${image}<figcaption>${label}</figcaption></figure>`;
    });
    return markup`<p><b>${clip}</b>, ${structure}, QP ${qp}, frame ${frame}, at (${left}, ${top})</p>
<div class="row crops">${figures}</div>`;
  });
  return markup`<h2>Close up</h2>
<p>The part of the middle frame where the streams differ most, ${ZOOM} times enlarged. Each stream is its own encode, so
the blocks differ as well as the filter.</p>${rows}`;
}

function clipTable({ clips }: Results): Markup {
  const rows = clips.map(({ name, width, height, bit_depth, frames, frame_rate: [count, seconds], sha256 }) => [
    ...[name, `${width}×${height}`, bit_depth, frames, Number((count / seconds).toFixed(3)), sha256.slice(0, 12)],
  ]);
  return table([["clip", "size", "bits", "frames", "frames a second", "content digest"], ...rows]);
}

export function reportPage(results: Results, crops: readonly CropRow[]): string {
  const { clips, points, grid: { commands } } = results;
  const title = commands ? "Which encoder needs fewer bits?" : "VP9 or AV1 deblocking?";
  const encoder = commands
    ? "these commands"
    : "pelpipe's 8-bit VP9 encoder, with each filter inside the prediction loop";
  const listed = Object.entries(commands ?? {})
    .map(([name, words]) => markup`<p><b>${name}</b>: <code>${words.map(shellQuote).join(" ")}</code></p>`);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>
${answerSection(results)}
${costSection(results)}
${summarySection(results)}
${clipSection(results)}
${curveSection(results)}
${cropSection(crops)}
<h2>What was run</h2>
<p>${points.length} encodes of ${counted(clips.length, "clip")} by ${encoder}. Rates are the bytes written; quality is
measured on pelpipe's decode of those bytes.</p>
${listed}${clipTable(results)}
</body></html>
`.text;
}

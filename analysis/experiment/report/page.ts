/** report.html: one file that needs no network and no script. */

import { Buffer } from "node:buffer";
import type { CropRow } from "../crops.ts";
import { type Metric, type Point, type Results, selectPoints } from "../results.ts";
import { mean, median } from "../statistics.ts";
import { findCell, notes, percent, summaryRows, testedFilters } from "../tables.ts";
import { type Markup, markup, table } from "./markup.ts";
import { rateDistortionPlot, spreadPlot } from "./plots.ts";
import { STYLE } from "./style.ts";

const ZOOM = 4;

function summaryTables(results: Results, metric: Metric): Markup {
  const tables = testedFilters(results).map((filter) => table(summaryRows(results, filter, metric)));
  return markup`<div class="row">${tables}</div>`;
}

function summarySection(results: Results): Markup {
  return markup`<h2>BD-rate</h2>
<p>The change in bit rate at equal luma PSNR (${results.method} curves): the mean over the clips ± its standard error.
Negative is better than ${results.anchor}. A mean within about two standard errors of zero shows no difference.</p>
${summaryTables(results, "psnr_y")}
<details><summary>At equal PSNR of all planes</summary>${summaryTables(results, "psnr_all")}</details>
<details><summary>At equal luma SSIM</summary>${summaryTables(results, "ssim_y")}</details>
${notes(results).map((note) => markup`<p>Note: ${note}.</p>`)}`;
}

function clipSection(results: Results): Markup {
  const { grid, clips } = results;
  const values = results.table.flatMap((cell) => cell.psnr_y.clips.map((clip) => Math.abs(clip.bd_rate_percent ?? 0)));
  const parts = testedFilters(results).map((filter) => {
    const columns = grid.structures.flatMap((structure) =>
      grid.ranges.map((range) => ({
        label: `${structure}, ${range.name} QP`,
        ...findCell(results, filter, structure, range).psnr_y,
      }))
    );
    const rows = columns.map(({ label, mean, clips }) => ({
      label,
      mean,
      dots: clips.flatMap(({ clip, bd_rate_percent: value }) =>
        value === null ? [] : { value, label: `${clip}: ${percent(value)}` }
      ),
    }));
    return {
      plot: spreadPlot(filter, grid.filters.indexOf(filter), rows, Math.max(0.1, ...values)),
      table: table([
        [filter, ...columns.map(({ label }) => label)],
        ...clips.map(({ name }, i) => [name, ...columns.map((column) => percent(column.clips[i].bd_rate_percent))]),
      ]),
    };
  });
  return markup`<h2>Clip by clip</h2>
<p>Each dot is one clip's BD-rate for luma PSNR, and the bar is their mean.</p>
<div class="row">${parts.map(({ plot }) => plot)}</div>
<div class="row">${parts.map(({ table }) => table)}</div>`;
}

function curveSection({ grid, clips, points }: Results): Markup {
  const plots = grid.structures.flatMap((structure) =>
    clips.map(({ name: clip }) => {
      const curves = grid.filters.map((filter, series) => ({
        series,
        points: selectPoints(points, { clip, structure, filter }).flatMap(({ qp, kbps: rate, psnr: { y: psnr } }) =>
          psnr === null
            ? []
            : { rate, psnr, label: `${filter}, QP ${qp}: ${rate.toFixed(1)} kbit/s, ${psnr.toFixed(3)} dB` }
        ),
      }));
      return rateDistortionPlot(`${clip}, ${structure}`, curves);
    })
  );
  const keys = grid.filters.map((filter, series) => markup`<span class="key series-${series}">● ${filter}</span>`);
  return markup`<h2>Rate and distortion</h2>
<p>${keys}Curves this close lie on top of each other; point at a dot for its figures.</p>
<div class="row">${plots}</div>`;
}

function costSection({ grid, clips, points, anchor }: Results): Markup {
  const perMegasample = ({ clip, filter_ms }: Point): number => {
    const { width, height } = clips.find(({ name }) => name === clip)!;
    return filter_ms * 1e6 / (width * height);
  };
  const time = (filter: string): number => median(selectPoints(points, { filter }).map(perMegasample).filter(Boolean));
  const rows = grid.filters.map((filter) => {
    const own = selectPoints(points, { filter });
    return [
      filter,
      time(filter).toFixed(2),
      time(anchor) > 0 ? `${(time(filter) / time(anchor)).toFixed(2)}×` : "n/a",
      `${(100 * mean(own.map((point) => point.filter_changed))).toFixed(1)}%`,
      mean(own.map((point) => point.filter_level)).toFixed(1),
    ];
  });
  const headings = ["filter", "ms a million luma samples", `against ${anchor}`, "luma samples changed", "mean level"];
  return markup`<h2>Filter cost</h2>
<p>Each filter on its own streams, at the levels that the encoder chose for it. Times are medians of pelpipe's CPU
kernels on one core, finding the edges included. They were taken while the jobs ran, so they depend on the machine and
its load, and they say nothing of how well a filter runs in parallel.</p>
${table([headings, ...rows])}`;
}

function cropSection(crops: readonly CropRow[]): Markup {
  const rows = crops.map(({ clip, structure, qp, frame, left, top, width, height, images }) => {
    const figures = images.map(({ label, png }) => {
      const source = `data:image/png;base64,${Buffer.from(png).toString("base64")}`;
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

function sourceSection({ clips }: Results): Markup {
  const rows = clips.map(({ name, width, height, frames, frame_rate: [count, seconds], sha256 }) => [
    ...[name, `${width}×${height}`, frames, Number((count / seconds).toFixed(3)), sha256.slice(0, 12)],
  ]);
  return markup`<h2>Clips</h2>${table([["clip", "size", "frames", "frames a second", "content digest"], ...rows])}`;
}

export function reportPage(results: Results, crops: readonly CropRow[]): string {
  const { clips, points } = results;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>VP9 or AV1 deblocking?</title><style>${STYLE}</style></head>
<body><h1>VP9 or AV1 deblocking?</h1>
<p>${points.length} encodes of ${clips.length === 1 ? "1 clip" : `${clips.length} clips`} by pelpipe's VP9 encoder, with
each filter inside the prediction loop. Rates are the bytes written; quality is measured on a decode of those bytes.</p>
${summarySection(results)}
${clipSection(results)}
${curveSection(results)}
${costSection(results)}
${cropSection(crops)}
${sourceSection(results)}
</body></html>
`.text;
}

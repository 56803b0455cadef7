/** The report's plots, as inline SVG. A series takes its colour and dashes from `seriesClass`. */

import { scaleLinear, scaleLog, type ScaleLogarithmic } from "d3-scale";
import { type Markup, markup } from "./markup.ts";

/** How many series have a look of their own. */
const SERIES = 6;
const FONT_MIDDLE = 4;
const MIN_TICK_GAP = 32;
const round = (value: number): number => Math.round(10 * value) / 10;

export interface Curve {
  series: number;
  points: { rate: number; psnr: number; label: string }[];
}

export function seriesClass(series: number): string {
  return `series-${series === 0 ? 0 : 1 + (series - 1) % (SERIES - 1)}`;
}

function extent(values: number[], margin: number): [number, number] {
  return [Math.min(...values) - margin, Math.max(...values) + margin];
}

function gridLine(x1: number, y1: number, x2: number, y2: number, kind = "grid"): Markup {
  return markup`<line class="${kind}" x1="${round(x1)}" y1="${round(y1)}" x2="${round(x2)}" y2="${round(y2)}"/>`;
}

function text(x: number, y: number, anchor: "start" | "middle" | "end", content: string | number): Markup {
  return markup`<text x="${round(x)}" y="${round(y)}" text-anchor="${anchor}">${content}</text>`;
}

function dot(x: number, y: number, radius: number, label: string): Markup {
  return markup`<circle cx="${round(x)}" cy="${round(y)}" r="${radius}"><title>${label}</title></circle>`;
}

/** Ticks whose labels do not touch: powers of ten first, then twos and fives, then whatever still has room. */
function spacedTicks(scale: ScaleLogarithmic<number, number>): number[] {
  const rank = (tick: number): number =>
    ["5", "2", "1"].findIndex((digit) => tick.toExponential().startsWith(`${digit}e`));
  const kept: number[] = [];
  for (const tick of scale.ticks().sort((a, b) => rank(b) - rank(a))) {
    if (kept.every((other) => Math.abs(scale(other) - scale(tick)) >= MIN_TICK_GAP)) kept.push(tick);
  }
  return kept;
}

export function rateDistortionPlot(title: string, curves: Curve[]): Markup {
  const [width, height, left, right, top, bottom] = [340, 250, 34, 326, 22, 214];
  const points = curves.flatMap((curve) => curve.points);
  if (points.length === 0) return markup`<p>${title}: every point is lossless.</p>`;
  const [lowRate, highRate] = extent(points.map(({ rate }) => rate), 0);
  const x = scaleLog([lowRate / 1.1, highRate * 1.1], [left, right]);
  const y = scaleLinear(extent(points.map(({ psnr }) => psnr), 0.3), [bottom, top]);
  const rateTicks = spacedTicks(x);
  const lines = curves.map(({ series, points }) => {
    const path = points.map(({ rate, psnr }) => `${round(x(rate))},${round(y(psnr))}`).join(" ");
    const dots = points.map(({ rate, psnr, label }) => dot(x(rate), y(psnr), 2.5, label));
    return markup`<g class="${seriesClass(series)}"><polyline points="${path}"/>${dots}</g>`;
  });
  const parts = [
    rateTicks.map((tick) => [gridLine(x(tick), top, x(tick), bottom), text(x(tick), bottom + 14, "middle", tick)]),
    y.ticks(6).map((tick) => [
      gridLine(left, y(tick), right, y(tick)),
      text(left - 5, y(tick) + FONT_MIDDLE, "end", tick),
    ]),
    text(0, 11, "start", "luma PSNR (dB)"),
    text(right, height - 4, "end", "kbit/s"),
    lines,
  ];
  const plot = markup`<svg role="img" aria-label="${title}" viewBox="0 0 ${width} ${height}">${parts}</svg>`;
  return markup`<figure class="plot"><figcaption>${title}</figcaption>${plot}</figure>`;
}

export interface IntervalRow {
  label: string;
  series: number;
  mean: number | null;
  interval: [number, number] | null;
  /** The mean and the interval as text. */
  figure: string;
  dots: { value: number; label: string }[];
}

/** For each row: a dot for each clip, and a bar over the interval of their mean. */
export function intervalPlot(title: string, rows: IntervalRow[]): Markup {
  const [width, left, right, rowHeight] = [720, 180, 600, 26];
  const bottom = rows.length * rowHeight;
  const values = rows.flatMap(({ dots, interval }) => [...dots.map(({ value }) => value), ...interval ?? []]);
  const x = scaleLinear(extent([0, ...values], 0.05), [left, right]).nice();
  const ticks = x.ticks(7).map((tick) => [
    gridLine(x(tick), 0, x(tick), bottom, tick === 0 ? "zero" : "grid"),
    text(x(tick), bottom + 14, "middle", `${tick}%`),
  ]);
  const marks = rows.map(({ label, series, mean, interval, figure, dots }, row) => {
    const y = (row + 0.5) * rowHeight;
    return [
      text(left - 14, y + FONT_MIDDLE, "end", label),
      markup`<g class="${seriesClass(series)}">${dots.map(({ value, label }) => dot(x(value), y + 5, 3, label))}</g>`,
      interval ? gridLine(x(interval[0]), y - 3, x(interval[1]), y - 3, "interval") : [],
      mean === null ? [] : gridLine(x(mean), y - 10, x(mean), y + 4, "mean"),
      text(width - 2, y + FONT_MIDDLE, "end", figure),
    ];
  });
  const box = `0 0 ${width} ${bottom + 20}`;
  const plot = markup`<svg role="img" aria-label="${title}" viewBox="${box}">${ticks}${marks}</svg>`;
  return markup`<figure class="intervals"><figcaption>${title}</figcaption>${plot}</figure>`;
}

import { Markup } from "./markup.ts";

/** The series' colours are told apart with any kind of colour blindness. */
export const STYLE: Markup = new Markup(`
:root { color-scheme: light dark; --faint: #8884; --muted: #777; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid var(--faint); }
p { max-width: 48rem; }
p, figcaption { overflow-wrap: anywhere; }
summary { cursor: pointer; }
.row { display: flex; flex-wrap: wrap; gap: 1rem 2rem; margin: 1rem 0; }
.table { max-width: 100%; overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.6rem; text-align: right; border-bottom: 1px solid var(--faint); }
td { white-space: nowrap; }
th:first-child { text-align: left; }
tbody th { font-weight: normal; }
figure { margin: 0; max-width: 100%; }
.plot { width: 340px; }
.intervals { width: 52rem; margin: 1rem 0; }
.answer { font-size: 1.1rem; padding-left: 1.2rem; }
.plot figcaption, .intervals figcaption { font-weight: 600; }
svg text { font-size: 11px; fill: currentColor; }
.grid { stroke: var(--faint); }
.zero { stroke: var(--muted); }
.interval { stroke: currentColor; stroke-width: 4; }
.mean { stroke: currentColor; stroke-width: 2; }
polyline { fill: none; stroke: currentColor; stroke-width: 1.5; }
circle { fill: currentColor; fill-opacity: 0.65; }
.series-0 { color: #777; }
.series-1 { color: #d55e00; stroke-dasharray: 6 4; }
.series-2 { color: #0072b2; stroke-dasharray: 2 3; }
.series-3 { color: #009e73; stroke-dasharray: 8 3 2 3; }
.series-4 { color: #cc79a7; stroke-dasharray: 1 2; }
.series-5 { color: #e69f00; stroke-dasharray: 10 4; }
.key { margin-right: 1rem; font-weight: 600; }
.crops { gap: 0.5rem; margin-top: 0; }
.crops img { display: block; max-width: 100%; height: auto; image-rendering: pixelated; }
`);

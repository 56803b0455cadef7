/** The deblocking filter (section 7.14). */

import * as l from "../../../codecs/av1/layout/control.ts";
import { filterLine, thresholdsOf } from "../../vp9/scalar/edge_filter.ts";
import { frameWord, planesOf } from "./records.ts";
import { range, sum } from "./tables.ts";

/** The level and the filter length of the edge before the sample at (x, y). Pass 0 has the vertical edges. */
function edgeAt({ sections }, planes, { index, subX, subY }, pass, x, y) {
  const lines = planes.flatMap((plane) => [1 + (16 >> plane.subX), 1 + (16 >> plane.subY)]);
  const areaLines = sum(lines.length, (i) => lines[i]), columns = Math.ceil(planes[0].width / 64);
  const area = (y << subY >> 6) * columns + (x << subX >> 6), units = [x % (64 >> subX) >> 2, y % (64 >> subY) >> 2];
  const first = sum(2 * index + pass, (i) => lines[i]);
  const byteOf = (area, line) => sections.edges[16 * (area * areaLines + first + line) + units[1 - pass]];
  const own = byteOf(area, 1 + units[pass]), other = units[pass] ? own : byteOf(area - (pass ? columns : 1), 0);
  const length = (index ? [0, 4, 6, 6] : [0, 4, 8, 14])[Math.min(own >> 6, other >> 6)];
  return { level: own & 63 || other & 63, length };
}

export function deblocked(record) {
  const planes = planesOf(record), sharpness = frameWord(record, l.FRAME_SHARPNESS);
  for (const plane of record.sections.edges.length ? planes : []) {
    for (const pass of [0, 1]) {
      for (let y = 4 * pass; y <= (plane.lastY | 3); y += pass ? 4 : 1) {
        for (let x = 4 - 4 * pass; x <= (plane.lastX | 3); x += pass ? 1 : 4) {
          const { level, length } = edgeAt(record, planes, plane, pass, x, y);
          if (!level || !length) continue;
          const places = range(16, -8).map((i) => pass ? [x, y + i] : [x + i, y]);
          const settings = {
            length,
            maskTaps: Math.min(length / 2, 4),
            depth: plane.depth,
            ...thresholdsOf(level, sharpness),
          };
          const [line] = filterLine(places.map((place) => plane.get(...place)), settings);
          places.forEach((place, i) => plane.set(...place, line[i]));
        }
      }
    }
  }
  return planes.map(({ get }) => get);
}

import { planeCount, planeSize } from "../../codecs/common/format.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { GRID_COLUMNS, GRID_ROWS } from "./layout.ts";

/**
 * Dispatches a shader that uses `plane_grid.wgsl` once over all planes, with a lane for each square of `side` samples.
 * @param overhang Samples by which the squares reach past the planes, in each direction together.
 */
export function dispatchOverPlanes(picture: GpuPicture, shader: Shader, side: number, overhang = 0): void {
  const { chroma, width, height } = picture.header.format;
  const [luma, colour] = [0, 1].map((plane) => {
    const [planeWidth, planeHeight] = planeSize(chroma, plane, width, height);
    const columns = Math.ceil((planeWidth + overhang) / (side * GRID_COLUMNS));
    return { columns, groups: columns * Math.ceil((planeHeight + overhang) / (side * GRID_ROWS)) };
  });
  const groups = luma.groups + (planeCount(chroma) - 1) * colour.groups;
  picture.dispatch(shader, groups, [luma.columns, luma.groups, colour.columns, colour.groups]);
}

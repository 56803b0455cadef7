/** The CPU's half of deblocking on the GPU: which edges are filtered, at what level and length. */

import { EDGE_MAP_BYTES } from "../../codecs/vp9/layout/control.ts";
import { edgeMapCount, superblockGrid, type Vp9Kernels } from "../../codecs/vp9/records.ts";
import type { GpuPicture } from "../common/codec.ts";

/** Uploads the picture's edge maps. Returns the first three arguments of a shader that includes `edges.wgsl`. */
export function uploadEdgeMaps(picture: GpuPicture, filter: number): number[] {
  const { columns, rows } = superblockGrid(picture.header.format);
  const bandBytes = columns * edgeMapCount(filter) * EDGE_MAP_BYTES;
  const maps = picture.derive(rows * bandBytes / 4, (kernels, descriptor, out) => {
    for (let band = 0; band < rows; band++) {
      (kernels as Vp9Kernels).writeEdgeMaps(descriptor, band, filter, out + band * bandBytes);
    }
  });
  return [picture.addWork(maps), edgeMapCount(filter), columns];
}

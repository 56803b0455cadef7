import { FRAME_CDEF_DAMPING } from "../../codecs/av1/layout/control.ts";
import { bordersBytes } from "../../codecs/av1/records.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { av1Shader, frameWords, gridOver } from "./shader.ts";

export const CDEF: Shader = av1Shader({
  phase: "cdef",
  files: ["av1/borders.wgsl", "av1/cdef_direction.wgsl", "av1/cdef.wgsl"],
  tables: {
    // Cdef_Directions, as x and y by direction and distance.
    tap_offsets: [1, -1, 2, -2, 1, 0, 2, -1, 1, 0, 2, 0, 1, 0, 2, 1, 1, 1, 2, 2, 0, 1, 1, 2, 0, 1, 0, 2, 0, 1, -1, 2],
    // Cdef_Uv_Dir for 4:2:2.
    half_width_directions: [7, 0, 2, 4, 5, 6, 6, 6],
  },
  sections: ["frame", "cdef"],
});

export function cdef(picture: GpuPicture): void {
  if (!frameWords(picture)[FRAME_CDEF_DAMPING]) return;
  const [columns, rows] = gridOver(picture.format, 64, 8);
  picture.writeSection("borders", bordersBytes(picture.format));
  picture.moveFrameToSource();
  picture.dispatch(CDEF, [columns, rows]);
}

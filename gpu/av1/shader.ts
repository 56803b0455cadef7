import * as control from "../../codecs/av1/layout/control.ts";
import * as workLists from "../../codecs/av1/layout/work_lists.ts";
import { type PictureFormat, planeCount } from "../../codecs/common/format.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";

/** Shaders with a lane for each quad or unit have square workgroups of this side. */
export const GROUP_SIDE = 8;

/** Adds the files and constants that all of AV1's shaders use. */
export function av1Shader(shader: Shader): Shader {
  return {
    ...shader,
    files: ["common/residual.wgsl", "av1/basics.wgsl", ...shader.files],
    constants: [control, workLists, { GROUP_SIDE }, ...shader.constants ?? []],
  };
}

export function frameWords(picture: Pick<GpuPicture, "section">): Int32Array {
  return wordsOf(picture.section("frame"));
}

/** Workgroups for every plane, each of `columns` by `rows` samples. */
export function gridOver(format: PictureFormat, columns: number, rows: number, moreRows = 0): [number, number, number] {
  return [Math.ceil(format.width / columns), Math.ceil((format.height + moreRows) / rows), planeCount(format.chroma)];
}

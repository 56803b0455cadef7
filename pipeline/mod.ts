/** The pipeline's share of the library. All of it is a promise to users: add sparingly. */

export type { PictureHeader, PictureInfo } from "../codecs/common/codec.ts";
export type { Stage } from "../codecs/mod.ts";
export { type ErrorKind, PelpipeError } from "../runtime/errors.ts";
export type { ChromaFormat, PictureFormat, Presentation } from "../codecs/common/format.ts";
export { decode, type DecodeOptions, type FrameOptions } from "./decode.ts";
export type { Source } from "./source.ts";
export { openVideo, type Video, type VideoOptions } from "./video.ts";
export type { Selection } from "./seek/playhead.ts";
export { type RgbImage, type RgbOptions, toRgb } from "./pictures/rgb.ts";
export type { Frame } from "../codecs/common/frame.ts";
export type { ParseOptions, StageOptions } from "./options.ts";
export type { Backend } from "./engine/plan.ts";
export type { DisplayRecord, NoticeRecord, PictureRecord, PipeRecord, StreamRecord } from "./engine/records.ts";
export {
  cdef,
  deblock,
  dit,
  grain,
  parse,
  predict,
  readRecords,
  restore,
  sao,
  toFrames,
  toY4m,
  writeRecords,
} from "./stages.ts";

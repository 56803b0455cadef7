/**
 * The decoding half of the W3C's WebCodecs, for HEVC, VP9, H.264 and AV1. docs/webcodecs.md is the guide.
 *
 * @module
 */

export { EncodedVideoChunk } from "./pipeline/webcodecs/chunk.ts";
export { registerWithMediabunny } from "./pipeline/webcodecs/mediabunny.ts";
export type * from "./pipeline/webcodecs/types.ts";
export { VideoDecoder } from "./pipeline/webcodecs/video_decoder.ts";
export { VideoFrame } from "./pipeline/webcodecs/video_frame.ts";

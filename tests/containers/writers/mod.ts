import { writeMatroska } from "./matroska.ts";
import { writeFragmented, writeMp4 } from "./mp4.ts";
import { writeProgramStream, writeTransportStream } from "./mpeg.ts";
import { writeAvi, writeFlv, writeIvf } from "./simple.ts";

/** Each takes a clip and `{ timeOf }`, which gives the milliseconds of a place in display order. AVI has no times. */
export function writersFor(clip) {
  return Object.entries({
    "MP4": writeMp4,
    "MP4 with its index last": (clip, options) => writeMp4(clip, { ...options, isIndexLast: true }),
    "fragmented MP4": writeFragmented,
    "Matroska": writeMatroska,
    "live Matroska": (clip, options) => writeMatroska(clip, { ...options, isLive: true }),
    "AVI": writeAvi,
    "FLV": writeFlv,
    "IVF": writeIvf,
    ...clip.streamType && { "MPEG-TS": writeTransportStream, "program stream": writeProgramStream },
  });
}

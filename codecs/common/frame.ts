import type { PictureInfo } from "./codec.ts";
import type { ChromaFormat, Presentation } from "./format.ts";

/** The shape of an output frame. */
export interface FrameShape {
  width: number;
  height: number;
  chroma: ChromaFormat;
  /** Of all planes. Where a stream's luma and chroma depths differ, the shallower is shifted up. */
  bitDepth: number;
}

/** A picture as it is shown: cropped, and in display order. */
export interface Frame extends FrameShape {
  /** Y, Cb and Cr, or Y alone for monochrome. Rows have no gaps; samples above 8 bits take 16. */
  planes: (Uint8Array | Uint16Array)[];
  /** Opacity, of the size and depth of luma. Only from `openVideo`. */
  alpha?: Uint8Array | Uint16Array;
  /** With the option `gpuOutput`, one of these takes the place of the planes. It is the caller's to destroy. */
  buffer?: GPUBuffer;
  texture?: GPUTexture;
  presentation: Presentation;
  /** When it is shown and for how long, in seconds: the container's times, or else counted from the frame rate. */
  timestamp?: number;
  duration?: number;
  /** The container's colour profile. Only from `openVideo`. */
  iccProfile?: Uint8Array;
  /** Absent for frames that were never coded, such as those of a Y4M file. */
  info?: PictureInfo;
  /** Set, with the cause, if the frame is concealed or predicted from one that is. */
  damage?: string;
}

/** For messages: "1920x1080 4:2:0 8-bit". */
export function describeShape({ width, height, chroma, bitDepth }: FrameShape): string {
  return `${width}x${height} ${[...chroma].join(":")} ${bitDepth}-bit`;
}

/** A frame that owns its samples. */
export function copyFrame(frame: Frame): Frame {
  return {
    ...frame,
    planes: frame.planes.map((plane) => plane.slice()),
    ...frame.alpha && { alpha: frame.alpha.slice() },
  };
}

/** Gives a monochrome frame neutral 4:2:0 chroma. Other frames are returned as they are. */
export function padChroma(frame: Frame): Frame {
  if (frame.chroma !== "400") return frame;
  const samples = Math.ceil(frame.width / 2) * Math.ceil(frame.height / 2);
  const neutral = new (frame.bitDepth > 8 ? Uint16Array : Uint8Array)(samples).fill(1 << (frame.bitDepth - 1));
  return { ...frame, chroma: "420", planes: [frame.planes[0], neutral, neutral] };
}

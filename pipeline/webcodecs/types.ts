/** The dictionaries of WebCodecs, which only a browser's types have. */

export type BufferSource = ArrayBufferLike | ArrayBufferView;

export interface VideoColorSpaceInit {
  primaries?: string | null;
  transfer?: string | null;
  matrix?: string | null;
  fullRange?: boolean | null;
}

export interface VideoDecoderConfig {
  codec: string;
  description?: BufferSource;
  codedWidth?: number;
  codedHeight?: number;
  displayAspectWidth?: number;
  displayAspectHeight?: number;
  colorSpace?: VideoColorSpaceInit;
  hardwareAcceleration?: "no-preference" | "prefer-hardware" | "prefer-software";
  optimizeForLatency?: boolean;
  rotation?: number;
  flip?: boolean;
}

export interface EncodedVideoChunkInit {
  type: "key" | "delta";
  /** In microseconds, as is the duration. */
  timestamp: number;
  duration?: number;
  data: BufferSource;
  transfer?: ArrayBuffer[];
}

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface PlaneLayout {
  offset: number;
  stride: number;
}

export interface VideoFrameBufferInit {
  format: string;
  codedWidth: number;
  codedHeight: number;
  timestamp: number;
  duration?: number;
  layout?: PlaneLayout[];
  visibleRect?: Partial<Rectangle>;
  rotation?: number;
  flip?: boolean;
  displayWidth?: number;
  displayHeight?: number;
  colorSpace?: VideoColorSpaceInit;
  transfer?: ArrayBuffer[];
}

export interface VideoFrameCopyToOptions {
  rect?: Partial<Rectangle>;
  layout?: PlaneLayout[];
  format?: string;
  colorSpace?: string;
}

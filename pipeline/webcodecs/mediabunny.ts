/** pelpipe as a custom decoder of mediabunny, which is the caller's dependency and not ours. */

import { EncodedVideoChunk } from "./chunk.ts";
import { codecFor } from "./config.ts";
import type { VideoDecoderConfig } from "./types.ts";
import { VideoDecoder } from "./video_decoder.ts";
import { OwnFrame, type VideoFrame } from "./video_frame.ts";

/** The exports that are used. They are loosely typed, so that any version's fit. */
export interface Mediabunny {
  CustomVideoDecoder: abstract new () => object;
  VideoSample: new (...parts: never[]) => unknown;
  registerDecoder(decoder: never): void;
}

interface MediabunnyPacket {
  type: "key" | "delta";
  data: Uint8Array;
  microsecondTimestamp: number;
  microsecondDuration: number;
}

/** What mediabunny sets on a decoder once it has made it. */
interface Wiring {
  config: VideoDecoderConfig;
  onSample(sample: unknown): void;
  onError(error: unknown): void;
}

/** `registerWithMediabunny(await import("mediabunny"))` makes its sinks decode through pelpipe. */
export function registerWithMediabunny(mediabunny: Mediabunny): void {
  const Sample = mediabunny.VideoSample as new (source: unknown, init?: object) => unknown;
  const sampleOf = (frame: VideoFrame): unknown => {
    if (!(frame instanceof OwnFrame)) return new Sample(frame);
    const { format, codedWidth, codedHeight, displayWidth, displayHeight, timestamp, duration } = frame;
    const data = new Uint8Array(frame.allocationSize());
    // Without a conversion, the copy is done when the call returns.
    frame.copyTo(data);
    const times = { timestamp: timestamp / 1e6, duration: (duration ?? 0) / 1e6 };
    return new Sample(data, {
      format,
      codedWidth,
      codedHeight,
      displayWidth,
      displayHeight,
      ...times,
      colorSpace: frame.colorSpace.toJSON(),
    });
  };

  class PelpipeDecoder extends mediabunny.CustomVideoDecoder {
    #decoder!: VideoDecoder;

    static supports(_codec: string, config: VideoDecoderConfig): boolean {
      return codecFor(config) !== undefined;
    }

    init(): void {
      const wiring = this as unknown as Wiring;
      this.#decoder = new VideoDecoder({
        output: (frame) => wiring.onSample(sampleOf(frame)),
        error: (error) => wiring.onError(error),
      });
      this.#decoder.configure(wiring.config);
    }

    /** mediabunny counts a packet as queued until this resolves. */
    async decode(
      { type, data, microsecondTimestamp: timestamp, microsecondDuration: duration }: MediabunnyPacket,
    ): Promise<void> {
      const taken = new Promise((resolve) => this.#decoder.addEventListener("dequeue", resolve, { once: true }));
      this.#decoder.decode(new EncodedVideoChunk({ type, data, timestamp, duration }));
      await taken;
    }

    flush(): Promise<void> {
      return this.#decoder.flush();
    }

    close(): void {
      if (this.#decoder.state !== "closed") this.#decoder.close();
    }
  }
  mediabunny.registerDecoder(PelpipeDecoder as never);
}

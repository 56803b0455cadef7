import { bytesOf, concatBytes, totalLength } from "../../../runtime/bytes.ts";
import type { Frame } from "../../common/frame.ts";
import { IVF_TAGS, LOOP_FILTERS } from "../headers/loop_filters.ts";
import type { Packet } from "./encode.ts";
import { frameRateOf } from "./source_frames.ts";

const FILE_HEADER_BYTES = 32;

/** Gathers packets as an IVF file. They are held to the end, because the header counts them. */
export class IvfFile {
  readonly #packets: Uint8Array[] = [];
  #first: Frame | undefined;

  constructor(private readonly filter: string) {}

  get frames(): number {
    return this.#packets.length;
  }

  /** Without the file's own headers. */
  get payloadBytes(): number {
    return totalLength(this.#packets);
  }

  get kilobitsPerSecond(): number {
    const [count, seconds] = frameRateOf(this.#first!);
    return 8 * this.payloadBytes * count / (1000 * this.frames * seconds);
  }

  add({ data, reconstruction }: Packet): void {
    this.#first ??= reconstruction;
    this.#packets.push(data);
  }

  finish(): Uint8Array {
    // Before each frame stand its size and its time, which takes two words.
    const frames = this.#packets.flatMap((data, time) => [bytesOf(Uint32Array.of(data.length, time, 0)), data]);
    return concatBytes([this.#fileHeader(this.#first!), ...frames]);
  }

  #fileHeader(first: Frame): Uint8Array {
    const text = (characters: string): Uint8Array => new TextEncoder().encode(characters);
    const version = 0;
    return concatBytes([
      text("DKIF"),
      bytesOf(Uint16Array.of(version, FILE_HEADER_BYTES)),
      text(IVF_TAGS[LOOP_FILTERS.indexOf(this.filter)] ?? IVF_TAGS[0]),
      bytesOf(Uint16Array.of(first.width, first.height)),
      bytesOf(Uint32Array.of(...frameRateOf(first), this.frames, 0)),
    ]);
  }
}

/** Reads a video track of an MP4, MOV, Matroska, WebM or MPEG-TS file through mediabunny. */

import * as media from "mediabunny";
import type { NoticeRecord } from "../../codecs/common/codec.ts";
import type { Presentation } from "../../codecs/common/format.ts";
import { frameRateFraction, reduceFraction } from "../../codecs/common/fraction.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import { CODECS } from "../../codecs/mod.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { damaged, messageOf, PelpipeError } from "../../runtime/errors.ts";
import { type ContainerBytes, openContainerBytes } from "./container_bytes.ts";
import type { ContainerKind } from "./container_kinds.ts";
import { hasEdits, isEncrypted } from "./mp4_index.ts";
import { audioOnly, encryptedTrack, hiddenTrack, unsupportedCodec } from "./refusals.ts";
import { CUT_SHORT } from "./structure_walker.ts";
import { damageNotice, type Track } from "./track.ts";
import { openTransportStream } from "./ts_bytes.ts";

/** Few enough that a pipe's cache still holds the first when they have been looked at. */
const PACKETS_FOR_FRAME_RATE = 16;
/** How far a list of tracks is looked for. MPEG-TS repeats it ten times a second; a live pipe is not kept waiting. */
const TRACK_LIST_BYTES = { file: 2 ** 19, pipe: 2 ** 16 };

// The library names colours as WebCodecs does; these are their code points in ITU-T H.273.
const MATRICES: Readonly<Record<string, number>> = { rgb: 0, bt709: 1, bt470bg: 5, smpte170m: 6, "bt2020-ncl": 9 };
const PRIMARIES: Readonly<Record<string, number>> = { bt709: 1, bt470bg: 5, smpte170m: 6, bt2020: 9, smpte432: 12 };
const TRANSFERS: Readonly<Record<string, number>> = {
  bt709: 1,
  smpte170m: 6,
  linear: 8,
  "iec61966-2-1": 13,
  pq: 16,
  hlg: 18,
};

function containerError(kind: ContainerKind, error: unknown): PelpipeError {
  if (error instanceof PelpipeError) return error;
  return damaged(`the ${kind.name} file cannot be read: ${messageOf(error)}`);
}

async function selectTrack(
  input: media.Input,
  index: number,
  whyNone: () => PelpipeError | undefined,
): Promise<media.InputVideoTrack> {
  const tracks = await input.getVideoTracks();
  if (tracks.length === 0) {
    throw whyNone() ?? ((await input.getAudioTracks()).length > 0 ? audioOnly() : damaged("it has no video track"));
  }
  if (index < tracks.length) return tracks[index];
  throw new PelpipeError("usage", `there is no video track ${index}: it has ${tracks.length}, numbered from 0`);
}

async function readPresentation(track: media.InputVideoTrack): Promise<Partial<Presentation>> {
  const { matrix, primaries, transfer, fullRange } = await track.getColorSpace();
  const { num, den } = await track.getPixelAspectRatio();
  const { bestGuessFrameRate } = await track.computeFrameRateMetrics({ targetPacketCount: PACKETS_FOR_FRAME_RATE });
  return {
    frameRate: frameRateFraction(bestGuessFrameRate),
    // Square is also what the library reports for a container that does not say.
    sampleAspect: num === den ? undefined : reduceFraction(num, den),
    fullRange: fullRange ?? undefined,
    matrix: MATRICES[matrix ?? ""],
    primaries: PRIMARIES[primaries ?? ""],
    transfer: TRANSFERS[transfer ?? ""],
  };
}

/** Says which of the container's instructions to players are ignored. */
async function ignoredInstructions(track: media.InputVideoTrack, isEdited: boolean): Promise<NoticeRecord[]> {
  const rotation = await track.getRotation();
  const ignored = [...(isEdited ? ["edit list"] : []), ...(rotation ? [`rotation of ${rotation} degrees`] : [])];
  if (ignored.length === 0) return [];
  const message = `the file's ${ignored.join(" and ")} ${ignored.length > 1 ? "are" : "is"} not applied`;
  return [{ type: "notice", message: `${message}: every frame is output as coded`, damage: false }];
}

async function* readPackets(
  track: media.InputVideoTrack,
  bytes: ContainerBytes,
  kind: ContainerKind,
): AsyncGenerator<Packet | NoticeRecord> {
  yield* await ignoredInstructions(track, bytes.index !== undefined && hasEdits(bytes.index, track.number - 1));
  try {
    const sink = new media.EncodedPacketSink(track);
    for (let packet = await sink.getFirstPacket(); packet; packet = await sink.getNextPacket(packet)) {
      yield { data: packet.data, timestamp: packet.timestamp, duration: packet.duration };
    }
  } catch (error) {
    if (error instanceof PelpipeError) throw error;
    return yield damageNotice(await bytes.findLoss() ?? containerError(kind, error).message);
  }
  const loss = await bytes.findLoss();
  if (loss) yield damageNotice(loss);
}

/** @param index Counts the file's video tracks from 0. */
export async function openContainer(
  reader: ByteReader,
  kind: ContainerKind,
  index: number,
): Promise<{ track: Track; close(): void }> {
  media.Logging.level = media.LogLevel.Silent;
  const head = await reader.peek(TRACK_LIST_BYTES[reader.source.seekable ? "file" : "pipe"]);
  const bytes = kind.name === "MPEG-TS"
    ? openTransportStream(reader, kind.grid)
    : await openContainerBytes(reader, kind);
  const formats = [media.MP4, media.QTFF, media.MATROSKA, media.WEBM, media.MPEG_TS];
  const input = new media.Input({ source: bytes.source, formats });
  const close = (): void => {
    input.dispose();
    bytes.close();
  };
  try {
    const track = await selectTrack(input, index, () => hiddenTrack(head, kind));
    if (bytes.index && isEncrypted(bytes.index, index)) throw encryptedTrack();
    const name = await track.getCodec();
    const entry = CODECS.find(({ containerName }) => containerName === name);
    if (!entry) throw unsupportedCodec(name ?? String(await track.getInternalCodecId()));
    const record = (await track.getDecoderConfig())?.description;
    const description = record && (ArrayBuffer.isView(record) ? bytesOf(record) : new Uint8Array(record));
    const presentation = await readPresentation(track);
    const packets = readPackets(track, bytes, kind);
    const containerSize: [number, number] = [await track.getCodedWidth(), await track.getCodedHeight()];
    const options = { framing: "packets", description, containerSize } as const;
    return { track: { codec: entry.name, options, presentation, packets }, close };
  } catch (error) {
    const isCut = !(error instanceof PelpipeError && error.kind !== "damaged") && await bytes.findLoss() === CUT_SHORT;
    close();
    throw isCut ? damaged(`the ${kind.name} file is cut short before its first picture`) : containerError(kind, error);
  }
}

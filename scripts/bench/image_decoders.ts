/** Ways to turn a HEIC or AVIF file into RGBA. Each gives the number of pixels. */

import { readFileSync } from "node:fs";
import { openVideo, toRgb } from "../../mod.ts";

export type ImageDecoder = (file: Uint8Array) => Promise<number>;

export async function pelpipe(file: Uint8Array): Promise<number> {
  await using image = await openVideo(file, { backend: "cpu" });
  return toRgb(await image.frame(0), { channels: 4 }).data.length / 4;
}

export async function loadHeicDecode(): Promise<ImageDecoder> {
  const { default: decode } = await import(import.meta.resolve("heic-decode"));
  return async (buffer) => (await decode({ buffer })).data.length / 4;
}

export async function loadJsquash(): Promise<ImageDecoder> {
  const entry = import.meta.resolve("@jsquash/avif/decode.js");
  const { default: decode, init } = await import(entry);
  await init(await WebAssembly.compile(readFileSync(new URL("codec/dec/avif_dec.wasm", entry))));
  return async (file) => (await decode(file.slice().buffer)).data.length / 4;
}

/** The system's library (Debian's `libheif1`), with its default threads. */
export function loadLibheif(): ImageDecoder {
  const [RGB, INTERLEAVED_RGBA, INTERLEAVED_CHANNEL] = [1, 11, 10];
  const result = { struct: ["i32", "i32", "pointer"] } as const;
  const { symbols: heif } = Deno.dlopen("libheif.so.1", {
    heif_context_alloc: { parameters: [], result: "pointer" },
    heif_context_read_from_memory_without_copy: { parameters: ["pointer", "buffer", "usize", "pointer"], result },
    heif_context_get_primary_image_handle: { parameters: ["pointer", "buffer"], result },
    heif_decode_image: { parameters: ["pointer", "buffer", "i32", "i32", "pointer"], result },
    heif_image_get_width: { parameters: ["pointer", "i32"], result: "i32" },
    heif_image_get_height: { parameters: ["pointer", "i32"], result: "i32" },
    heif_image_release: { parameters: ["pointer"], result: "void" },
    heif_image_handle_release: { parameters: ["pointer"], result: "void" },
    heif_context_free: { parameters: ["pointer"], result: "void" },
  });
  const pointerFrom = (call: (out: BigUint64Array<ArrayBuffer>) => unknown): Deno.PointerValue => {
    const out = new BigUint64Array(1);
    call(out);
    if (out[0] === 0n) throw new Error("libheif cannot decode the image");
    return Deno.UnsafePointer.create(out[0]);
  };
  return (file) => {
    const context = heif.heif_context_alloc();
    heif.heif_context_read_from_memory_without_copy(
      context,
      file as Uint8Array<ArrayBuffer>,
      BigInt(file.length),
      null,
    );
    const handle = pointerFrom((out) => heif.heif_context_get_primary_image_handle(context, out));
    const image = pointerFrom((out) => heif.heif_decode_image(handle, out, RGB, INTERLEAVED_RGBA, null));
    const pixels = heif.heif_image_get_width(image, INTERLEAVED_CHANNEL) *
      heif.heif_image_get_height(image, INTERLEAVED_CHANNEL);
    heif.heif_image_release(image);
    heif.heif_image_handle_release(handle);
    heif.heif_context_free(context);
    return Promise.resolve(pixels);
  };
}

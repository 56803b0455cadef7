/** `../assets.ts` for browsers. */

import { PelpipeError } from "../errors.ts";
import { AT_HAND, PACKS } from "./embedded.ts";

const files = new Map<string, Uint8Array<ArrayBuffer>>();
const unpacking = new Map<string, Promise<void>>();

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text), bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

async function unpack(name: string): Promise<void> {
  try {
    for (const [path, text] of Object.entries((await PACKS[name]()).default)) {
      const inflated = new Blob([fromBase64(text)]).stream().pipeThrough(new DecompressionStream("deflate"));
      files.set(path, new Uint8Array(await new Response(inflated).arrayBuffer()));
    }
  } catch (cause) {
    unpacking.delete(name);
    throw new PelpipeError("io", `cannot download pelpipe's own file ${name}`, { cause });
  }
}

export async function prepareAssets(...names: string[]): Promise<void> {
  const packed = names.filter((name) => name in PACKS);
  for (const name of packed) if (!unpacking.has(name)) unpacking.set(name, unpack(name));
  await Promise.all(packed.map((name) => unpacking.get(name)));
}

export function readAsset(path: string): Uint8Array<ArrayBuffer> {
  const file = files.get(path) ?? (path in AT_HAND ? fromBase64(AT_HAND[path]) : undefined);
  if (!file) throw new Error(`${path} was not prepared`);
  return file;
}

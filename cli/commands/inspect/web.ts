/** `inspect --web`: serves the inspector page and one file, to this machine only. */

import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { basename } from "node:path";
import { pipeline } from "node:stream/promises";
import { openInput } from "../../../pipeline/open.ts";
import { readAsset } from "../../../runtime/assets.ts";
import type { Seekable } from "../../../runtime/byte_source.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { ioError } from "../../../runtime/system_error.ts";
import { InputFile } from "../../io/files.ts";
import { print, warn } from "../../io/terminal.ts";

const LOOPBACK = "127.0.0.1";
const CHUNK_BYTES = 2 ** 18;
const PAGE_TYPES: Readonly<Record<string, string>> = { html: "text/html", css: "text/css", js: "text/javascript" };
const HEADERS = {
  // Isolation lets the page's threads share memory.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Content-Security-Policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:; img-src data:",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

async function* bytesBetween(file: Seekable, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let at = start, count = 1; at < end && count > 0; at += count) {
    const chunk = new Uint8Array(Math.min(CHUNK_BYTES, end - at));
    yield chunk.subarray(0, count = await file.readAt(chunk, at));
  }
}

async function sendInput(file: Seekable, range: string | undefined, response: ServerResponse): Promise<void> {
  const [isRange, first = 0, last] = /^bytes=(\d+)-(\d*)$/.exec(range ?? "") ?? [];
  const [start, end] = [Number(first), last ? Math.min(file.size, Number(last) + 1) : file.size];
  if (start >= end) return void response.writeHead(416, { "Content-Range": `bytes */${file.size}` }).end();
  response.writeHead(isRange ? 206 : 200, {
    ...{ "Content-Type": "application/octet-stream", "Content-Length": end - start, "Accept-Ranges": "bytes" },
    ...isRange && { "Content-Range": `bytes ${start}-${end - 1}/${file.size}` },
  });
  await pipeline(bytesBetween(file, start, end), response);
}

/** @param root A secret folder, so that neither other users nor other sites, by a name of their own, can read the file. */
async function answer(request: IncomingMessage, response: ServerResponse, root: string, file: Seekable): Promise<void> {
  for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
  const [path] = request.url!.split("?");
  const name = request.method === "GET" && path.startsWith(root) ? path.slice(root.length) || "index.html" : "";
  if (name === "input") return await sendInput(file, request.headers.range, response);
  const [, extension] = /^[\w-]+\.(html|css|js)$/.exec(name) ?? [];
  if (!extension) return void response.writeHead(404).end();
  const content = readAsset(`build/web/${name}`);
  response.writeHead(200, { "Content-Type": `${PAGE_TYPES[extension]}; charset=utf-8` }).end(content);
}

/** Runs until the process is stopped. */
export async function serveInspector(path: string): Promise<void> {
  const file = new InputFile(path);
  (await file.guard(openInput(file.reader))).close();
  const { seekable } = file.reader.source;
  if (!seekable) throw new PelpipeError("usage", "--web needs a file that can be read in any order, not a pipe");
  readAsset("build/web/index.html");
  const root = `/${randomUUID()}/`;
  const server = createServer((request, response) => {
    answer(request, response, root, seekable).catch(() =>
      response.headersSent ? response.destroy() : response.writeHead(404).end()
    );
  });
  await new Promise((_, reject) => {
    server.on("error", (error) => reject(ioError("serve the page", error))).listen(0, LOOPBACK, () => {
      const { port } = server.address() as AddressInfo;
      print(`http://${LOOPBACK}:${port}${root}?file=${encodeURIComponent(basename(file.name))}\n`);
      warn("open this address in a browser; Ctrl-C stops the server");
    });
  });
}

/** Starts the system's browsers without a window, and serves them folders on the loopback address. */

import $ from "dax";
import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import process from "node:process";
import puppeteer, { type Browser } from "puppeteer-core";

const TYPES: Readonly<Record<string, string>> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const CHROMIUM_FLAGS = [
  "--disable-quic",
  "--disable-component-update",
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
];

export async function launch(name: "chromium" | "firefox"): Promise<Browser> {
  const executablePath = await $.which(name) ?? await $.which(name === "firefox" ? "firefox-esr" : "google-chrome");
  if (!executablePath) throw new Error(`${name} is not on the PATH`);
  const common = { executablePath, protocolTimeout: 600_000 };
  if (name === "firefox") return await puppeteer.launch({ ...common, browser: "firefox" });
  // Chromium does not start as root with its sandbox.
  return await puppeteer.launch({
    ...common,
    args: [...CHROMIUM_FLAGS, ...process.getuid?.() === 0 ? ["--no-sandbox"] : []],
  });
}

export interface Site {
  origin: string;
  /** The files that have been asked for. */
  served: string[];
  close(): Promise<void>;
}

/** @param folders By the first part of a path. */
export function serveFolders(folders: Record<string, string>, isIsolated: boolean): Site {
  const served: string[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: () => {} }, ({ url }) => {
    const [, first, ...rest] = new URL(url).pathname.split("/");
    try {
      const path = join(folders[first], ...rest), body = readFileSync(path);
      served.push(path);
      return new Response(body, {
        headers: { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream", ...isIsolated && ISOLATION },
      });
    } catch {
      return new Response(null, { status: 404 });
    }
  });
  return { origin: `http://127.0.0.1:${server.addr.port}`, served, close: () => server.shutdown() };
}

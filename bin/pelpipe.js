#!/usr/bin/env node
/** The npm package's command, for Node, Deno and Bun. */

import { existsSync } from "node:fs";
import process from "node:process";

const CLI = new URL("../dist/lib/cli.js", import.meta.url);
const EXIT_UNSUPPORTED = 3;

function fail(message) {
  console.error(`pelpipe: ${message}`);
  process.exit(EXIT_UNSUPPORTED);
}

if (!existsSync(CLI)) {
  fail("this copy is not built; install it with its scripts allowed (bun add --trust), or run `deno task dist` in it");
}
if (!process.getBuiltinModule) fail(`it needs Node 20.16 or later, and this is ${process.version}`);
await import(CLI.href);

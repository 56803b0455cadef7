#!/usr/bin/env -S deno run -A
import process from "node:process";
import { runProgram } from "./program.ts";

process.exit(await runProgram(process.argv.slice(2)));

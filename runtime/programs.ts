import { spawn } from "node:child_process";
import { PelpipeError } from "./errors.ts";
import { ioError } from "./system_error.ts";

const KEPT_CHARACTERS = 400;

/** Runs another program, without a shell. If it fails, the error quotes the end of what it said. */
export function runProgram([program, ...args]: readonly string[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"] });
    let said = "";
    child.stderr?.on("data", (text) => said = `${said}${text}`.slice(-KEPT_CHARACTERS));
    child.on("error", (error) => reject(ioError(`run ${program}`, error)));
    child.on("close", (status, signal) => {
      if (status === 0) return resolve();
      const words = said.trim().replace(/\s+/g, " ");
      reject(new PelpipeError("io", `${program} ended with ${signal ?? `status ${status}`}${words && `: ${words}`}`));
    });
  });
}

import { existsSync } from "node:fs";
import process from "node:process";

/** What Linux drivers reach a GPU through: DRM, NVIDIA, WSL, Mali and Adreno. */
const DEVICE_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0", "/dev/kgsl-3d0"];

/** False where there can be no hardware adapter. Asking WebGPU takes as long as decoding a short clip. */
export function mayHaveGpu(): boolean {
  if (process.platform !== "linux") return true;
  try {
    return DEVICE_FILES.some((file) => existsSync(file));
  } catch {
    // Deno guards /dev unless it is given every permission. WebGPU needs none.
    return true;
  }
}

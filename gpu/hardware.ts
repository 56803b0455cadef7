import { existsSync } from "node:fs";
import process from "node:process";

/** What Linux drivers reach a GPU through: DRM, NVIDIA, WSL, Mali and Adreno. */
const DEVICE_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0", "/dev/kgsl-3d0"];

/** False where there can be no hardware adapter. Asking WebGPU takes as long as decoding a short clip. */
export function mayHaveGpu(): boolean {
  return process.platform !== "linux" || DEVICE_FILES.some((file) => existsSync(file));
}

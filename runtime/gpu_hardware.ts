import { existsSync, statSync } from "node:fs";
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

/** Where Linux's packages list Vulkan drivers. An update replaces a file there, which changes the folder's time. */
const DRIVER_FOLDERS = ["/usr/share/vulkan/icd.d", "/etc/vulkan/icd.d"];

/** Changes with the runtime, and on Linux with the drivers: Deno does not tell a driver's version. */
export function driverStamp(): string {
  const { deno, bun, node } = process.versions;
  const mayLook = !deno || Deno.permissions.querySync({ name: "read" }).state === "granted";
  const times = (mayLook ? DRIVER_FOLDERS : []).map((folder) => statSync(folder, { throwIfNoEntry: false })?.mtimeMs);
  return [deno ?? bun ?? node, ...times].join(" ");
}

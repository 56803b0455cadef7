import { IS_DENO, isOn, nodeFs, nodeProcess } from "./process.ts";

/** What Linux drivers reach a GPU through: DRM, NVIDIA, WSL, Mali and Adreno. */
const DEVICE_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0", "/dev/kgsl-3d0"];

/** False where there can be no hardware adapter. Asking WebGPU takes as long as decoding a short clip. */
export function mayHaveGpu(): boolean {
  if (!isOn("linux")) return true;
  try {
    return DEVICE_FILES.some((file) => nodeFs().existsSync(file));
  } catch {
    // Deno guards /dev unless it is given every permission. WebGPU needs none.
    return true;
  }
}

/** Where Linux's packages list Vulkan drivers. An update replaces a file there, which changes the folder's time. */
const DRIVER_FOLDERS = ["/usr/share/vulkan/icd.d", "/etc/vulkan/icd.d"];

function timeOf(folder: string): number | undefined {
  try {
    return (IS_DENO ? Deno.statSync(folder) : nodeFs().statSync(folder)).mtime?.getTime();
  } catch {
    return undefined;
  }
}

/** Changes with the runtime, and on Linux with the drivers: Deno does not tell a driver's version. */
export function driverStamp(): string {
  const version = IS_DENO ? Deno.version.deno : nodeProcess().versions.bun ?? nodeProcess().versions.node;
  const mayLook = !IS_DENO || Deno.permissions.querySync({ name: "read" }).state === "granted";
  return [version, ...(mayLook ? DRIVER_FOLDERS : []).map(timeOf)].join(" ");
}

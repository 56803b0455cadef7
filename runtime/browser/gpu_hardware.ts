/** `../gpu_hardware.ts` for browsers. */

export function mayHaveGpu(): boolean {
  return "gpu" in navigator;
}

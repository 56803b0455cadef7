/** `../gpu_hardware.ts` for browsers. */

export function mayHaveGpu(): boolean {
  return "gpu" in navigator;
}

export function driverStamp(): string {
  return navigator.userAgent;
}

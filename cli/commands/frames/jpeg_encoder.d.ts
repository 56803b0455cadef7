/** The library has types only for its index, which would load its decoder too. */
export default function encode(image: { width: number; height: number }, quality: number): { data: Uint8Array };

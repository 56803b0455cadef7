/** The messages of an SEI NAL unit's payload. A message that is cut short ends the list. */
export function* seiMessages(rbsp: Uint8Array): Generator<{ type: number; payload: Uint8Array }> {
  let offset = 0;
  const readNumber = (): number => {
    let value = 0;
    for (; rbsp[offset] === 255; offset++) value += 255;
    return value + (rbsp[offset++] ?? 0);
  };
  while (offset + 2 < rbsp.length) {
    const type = readNumber();
    const size = readNumber();
    if (offset + size > rbsp.length) return;
    yield { type, payload: rbsp.subarray(offset, offset += size) };
  }
}

import type { Packet } from "../../common/packet.ts";

/** After the marker and the profile, which has a third bit if it is 3, come show_existing_frame and frame_type (6.2). */
export function isDelta({ data: [first] }: Packet): boolean {
  const isProfile3 = (first & 0x30) === 0x30;
  return (first >> (isProfile3 ? 1 : 2) & 3) !== 0;
}

/** When a frame is shown, in seconds. */
export interface Timing {
  timestamp?: number;
  duration?: number;
}

/** What a decoder is sent. Its time is that of the first frame that starts in it. */
export interface Packet extends Timing {
  /** One sample of a container, or any piece of a bare stream. Not to be changed once it is sent. */
  data: Uint8Array;
  /** A configuration record (hvcC, avcC) that holds from this packet on. */
  description?: Uint8Array;
}

/** The messages between a `RemoteDecoder` and its worker. */

import type { Packet } from "../../codecs/common/packet.ts";
import type { ErrorKind } from "../../runtime/errors.ts";
import type { DecoderConfig } from "./decoder.ts";
import type { Plan } from "./plan.ts";
import type { InputRecord } from "./records.ts";

export type RemoteCall =
  | { call: "open"; config: DecoderConfig; plan: Plan; kernels: WebAssembly.Module }
  | { call: "send"; input: Packet | InputRecord }
  | { call: "flush" | "reset" }
  /** Asks for the next output, of which there is none once all that the input allows has come. */
  | { call: "frames" | "records" };

/** Only `open`, `frames` and `records` are answered. */
export interface RemoteAnswer {
  value?: unknown;
  error?: { kind?: ErrorKind; message: string };
  hasEnough?: boolean;
  /** What `concludeChecks` would throw. */
  failedCheck?: string;
}

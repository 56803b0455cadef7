import { MAY_BLOCK, SHARES_MEMORY } from "../../runtime/threads.ts";
import type { DecoderCalls, DecoderConfig } from "./decoder.ts";
import type { EngineOptions } from "./engine.ts";
import type { Plan } from "./plan.ts";

/** A page that is not cross-origin isolated cannot share memory with workers, so there one worker has all of it. */
export async function openDecoder(config: DecoderConfig, plan: Plan & EngineOptions): Promise<DecoderCalls> {
  const staysHere = plan.threads === 1 || plan.createExecutor || plan.gpuOutput ||
    Object.values(plan.backends ?? {}).includes("gpu");
  if (SHARES_MEMORY || MAY_BLOCK || staysHere) return await (await import("./decoder.ts")).Decoder.open(config, plan);
  return await (await import("./remote_decoder.ts")).RemoteDecoder.open(config, plan);
}

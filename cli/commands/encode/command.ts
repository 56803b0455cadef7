import { type Command, Option } from "commander";
import { ENCODER_FILTERS, MAX_QP, STRUCTURES } from "../../../codecs/vp9/encoder/settings.ts";
import { addClipOptions } from "../../options/clips.ts";
import { examples, sharedOption } from "../../options/declare.ts";
import { integerBetween } from "../../options/values.ts";
import type { EncodeFlags } from "./run.ts";

export function addEncode(program: Command): void {
  const command = program.command("encode")
    .summary("encode VP9 with any of the deblocking filters in the loop")
    .description(
      "Encodes 4:2:0 8-bit video as VP9 in IVF, for experiments. With a filter other than vp9 or none the stream is " +
        "marked, and only pelpipe decodes it.",
    )
    .argument("[source]", "Y4M, raw YUV, a bitstream or records; - is standard input", "-")
    .addOption(sharedOption("output"))
    .option("--qp <n>", `the quantiser, 0 to ${MAX_QP}, as vpxenc's --cq-level`, integerBetween(0, MAX_QP), 32)
    .addOption(new Option("--structure <structure>", "how frames predict").choices(STRUCTURES).default("low-delay"))
    .addOption(
      new Option("--filter <filter>", "the deblocking filter in the loop").choices(ENCODER_FILTERS).default("vp9"),
    )
    .option("--recon <file>", "also write what a decoder will show: Y4M, or raw YUV if named .yuv")
    .addOption(sharedOption("threads").hideHelp())
    .addHelpText(
      "after",
      examples(
        "pelpipe encode source.y4m -o out.ivf --qp 37",
        "pelpipe encode source.y4m -o out.ivf --structure high-delay --filter av1 --recon recon.y4m",
      ),
    )
    .action(async (source: string, flags: EncodeFlags) => {
      await (await import("./run.ts")).runEncode(source, flags);
    });
  addClipOptions(command);
}

import type { Command } from "commander";
import { examples, sharedOption } from "../../options/declare.ts";
import type { SharedOptions } from "../../options/shared.ts";
import { optionsOf } from "./options.ts";
import { runStages } from "./run.ts";

export function addDecode(program: Command): void {
  const command = program.command("decode")
    .summary("decode a video: all stages in one process")
    .description("Decodes a video to pictures. Given records, it runs the stages that they have not been through.")
    .argument("[input]", "a video, a HEIC or AVIF image, or records; a path or a URL; - is standard input", "-")
    .addHelpText(
      "after",
      examples(
        "pelpipe decode in.mp4 -o out.y4m",
        "pelpipe decode in.hevc --md5 --verify",
        "pelpipe decode in.webm --frames 10 -o frame%03d.png",
        "pelpipe decode in.mkv --backend dit=gpu,predict=cpu,deblock=gpu,sao=gpu | ffplay -",
      ),
    )
    .action((input: string, options: SharedOptions) => runStages("decode", input, options));
  for (const name of optionsOf("decode")) command.addOption(sharedOption(name));
}

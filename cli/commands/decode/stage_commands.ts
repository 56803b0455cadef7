/** `parse`, `dit`, `predict`, `deblock` and `sao`: one stage each, which differ only in their help and options. */

import type { Command } from "commander";
import { type Stage, STAGES } from "../../../codecs/common/codec.ts";
import { examples, OPTIONS, type SharedOptions } from "../../options/shared.ts";

type OptionName = keyof typeof OPTIONS;

const EVERY_STAGE: OptionName[] = ["output", "format", "backend", "threads", "frames", "strict", "verbose"];
const WITH_PICTURES: OptionName[] = ["md5", "framemd5", "padChroma", "verify"];

const COMMANDS: Readonly<Record<Stage, { summary: string; input: string; options: OptionName[]; uses: string[] }>> = {
  parse: {
    summary: "read the container and undo the entropy coding",
    input: "Annex B, IVF, MP4, MOV, Matroska, WebM or MPEG-TS",
    options: ["track", "keepSections"],
    uses: [
      "pelpipe parse in.mp4 -o parsed.pel",
      "pelpipe parse in.mp4 --frames 30 | pelpipe dit | pelpipe predict --md5",
    ],
  },
  dit: {
    summary: "dequantise and inverse-transform the coefficients",
    input: "records from parse",
    options: [],
    uses: [
      "pelpipe dit parsed.pel -o residual.pel",
      "pelpipe parse in.mp4 | pelpipe dit --backend gpu -o residual.pel",
    ],
  },
  predict: {
    summary: "predict each block and add its residual",
    input: "records from dit",
    options: [...WITH_PICTURES, "mcKernel"],
    uses: [
      "pelpipe predict residual.pel -o predicted.pel",
      "pelpipe parse in.mp4 | pelpipe dit | pelpipe predict -o unfiltered.y4m",
    ],
  },
  deblock: {
    summary: "apply the deblocking filter",
    input: "records from predict",
    options: [...WITH_PICTURES, "filter"],
    uses: [
      "pelpipe deblock predicted.pel -o deblocked.pel",
      "pelpipe parse in.webm | pelpipe dit | pelpipe predict | pelpipe deblock --filter av1 -o out.y4m",
    ],
  },
  sao: {
    summary: "apply HEVC's sample adaptive offset; VP9 and H.264 pass through",
    input: "records from predict or deblock",
    options: WITH_PICTURES,
    uses: ["pelpipe sao deblocked.pel -o out.y4m", "pelpipe deblock predicted.pel | pelpipe sao --md5"],
  },
};

export function addStages(program: Command): void {
  for (const stage of STAGES) {
    const { summary, input, options, uses } = COMMANDS[stage];
    const command = program.command(stage)
      .summary(`stage ${STAGES.indexOf(stage) + 1}: ${summary}`)
      .description(`One stage of the pipe ${STAGES.join(" | ")}: ${summary}. Writes records by default.`)
      .argument("[input]", `${input}; - is standard input`, "-")
      .addHelpText("after", examples(...uses))
      .action(async (path: string, values: SharedOptions) => {
        await (await import("./run.ts")).runStages(stage, path, values);
      });
    for (const name of [...EVERY_STAGE, ...options]) command.addOption(OPTIONS[name]());
  }
}

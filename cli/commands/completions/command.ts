import { Argument, type Command } from "commander";
import { print } from "../../io/terminal.ts";
import { examples } from "../../options/declare.ts";

export function addCompletions(program: Command): void {
  program.command("completions")
    .summary("print a script of shell completions")
    .description("Prints a script that makes a shell complete pelpipe's commands and options.")
    .addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish"]))
    .addHelpText(
      "after",
      examples(
        'eval "$(pelpipe completions bash)"',
        'eval "$(pelpipe completions zsh)"',
        "pelpipe completions fish | source",
      ),
    )
    .action(async (shell: "bash" | "zsh" | "fish") => {
      print((await import("./run.ts"))[shell](program));
    });
}

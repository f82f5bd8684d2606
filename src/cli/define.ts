import type { Command } from "commander";

const GROUPS = {
  main: "Tail risk of a hedged contract or book:",
  stages: "Its stages, one at a time:",
  files: "Your own files:",
  other: "Other questions:",
  cluster: "On a cluster:",
};

export interface CommandHelp {
  readonly name: string;
  readonly group: keyof typeof GROUPS;
  readonly summary: string;
  /** The arguments of a typical use. */
  readonly example: string;
}

/** A command's action should import its code only when it runs, so that --help is instant. */
export function addCommand(program: Command, { name, group, summary, example }: CommandHelp): Command {
  return program
    .command(name)
    .helpGroup(GROUPS[group])
    .description(summary)
    .addHelpText("after", `\nExample:\n  ${`tailnest ${name} ${example}`.trim()}`);
}

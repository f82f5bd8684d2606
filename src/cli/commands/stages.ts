import type { Command } from "commander";
import type { Stage } from "../../pipeline/stages/workload.js";
import { addCommand } from "../define.js";
import { withPipelineFlags } from "../flags.js";

const SUMMARIES: Readonly<Record<Stage, string>> = {
  run: "estimate VaR and CVaR, skipping what is up to date",
  generate: "simulate the outer scenarios and their noisy losses",
  train: "fit the proxies and save them",
  estimate: "run stage two for each proxy and margin",
  evaluate: "compare with the true losses, and write the report",
};

export function addStages(program: Command): void {
  for (const [name, summary] of Object.entries(SUMMARIES) as [Stage, string][]) {
    const help = { name, summary, example: "gmwb-quick --set proxies=[qpr,delta]" };
    const command = withPipelineFlags(addCommand(program, { ...help, group: name === "run" ? "main" : "stages" }))
      .option("--dry-run", "print the path-steps, time, memory and disk that it would take")
      .action(async (source, flags) => (await import("../actions/stages.js")).stageAction(name, source, flags));
    if (name !== "generate" && name !== "train")
      command.option("--strict", "exit with 3 unless every level has a reliable answer");
  }
}

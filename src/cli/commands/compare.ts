import type { Command } from "commander";
import { MOST_REPEATS } from "../../library/routes/choices.js";
import { addCommand } from "../define.js";
import { wholeNumber, withPipelineFlags } from "../flags.js";

export function addCompare(program: Command): void {
  const command = addCommand(program, {
    name: "compare",
    group: "main",
    summary: "run a pipeline over the values of a key, or many times",
    example: "gmwb-fast --set scenarios.count=5000 --vary stageOne.innerPaths=1,10,100",
  })
    .option(
      "--vary <key=values>",
      "a key, and its values with commas between (several make a grid)",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option(
      "--repeat <n>",
      "repeat each procedure, beside a standard run of equal budget",
      wholeNumber(2, MOST_REPEATS),
    )
    .option("--redraw", "give each repetition new outer scenarios");
  withPipelineFlags(command).action(async (source, flags) =>
    (await import("../actions/compare.js")).compareAction(source, flags),
  );
}

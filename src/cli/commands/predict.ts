import { type Command, InvalidArgumentError } from "commander";
import { addCommand } from "../define.js";
import { withBackendFlag, withOutputFlags, withScenarioFlags, withThreadsFlag } from "../flags.js";

function share(mayBeZero: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value < 1 && (value > 0 || (mayBeZero && value === 0))) return value;
    throw new InvalidArgumentError(
      `It must be between 0 and 1.${value > 1 && value < 100 ? ` Did you mean ${value / 100}?` : ""}`,
    );
  };
}

export function addPredict(program: Command): void {
  const command = addCommand(program, {
    name: "predict",
    group: "main",
    summary: "rank new scenarios with a saved model",
    example: "gmwb-lstm scenarios.csv --to ranked.csv",
  })
    .argument("<model>", "a model's folder, or the shipped gmwb-lstm")
    .argument("<scenarios>", "a dataset, or any file that import reads")
    .option("--to <file>", "a .csv, .arrow or .parquet file (default: reports/<scenarios>/predictions.csv)")
    .option("--level <share>", "the level of the tail", share(false), 0.95)
    .option("--margin <share>", "the safety margin", share(true), 0.05)
    .option("--out <dir>", "the workspace", ".");
  withOutputFlags(withBackendFlag(withThreadsFlag(withScenarioFlags(command)))).action(
    async (model, scenarios, flags) => (await import("../actions/predict.js")).predictAction(model, scenarios, flags),
  );
}

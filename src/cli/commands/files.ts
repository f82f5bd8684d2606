import type { Command } from "commander";
import { addCommand } from "../define.js";
import { wholeNumber, withOutputFlags, withOverrideFlags, withScenarioFlags } from "../flags.js";

const actions = () => import("../actions/files.js");

export function addFileCommands(program: Command): void {
  const group = "files";

  const init = addCommand(program, {
    name: "init",
    group,
    summary: "write a commented pipeline file to start from",
    example: "my-book.yaml",
  });
  init.argument("[file]", "where to write it", "pipeline.yaml");
  withOutputFlags(init).action(async (file, flags) => (await actions()).initAction(file, flags));

  const list = addCommand(program, {
    name: "list",
    group,
    summary: "name the built-in pipelines, specs and models",
    example: "",
  });
  withOutputFlags(list).action(async (flags) => (await import("../actions/list.js")).listAction(flags));

  const importing = addCommand(program, {
    name: "import",
    group,
    summary: "read scenarios into an Arrow or Parquet dataset",
    example: "scenarios.csv --to scenarios.arrow",
  })
    .argument("<file>", "CSV, TSV, text, xlsx, Arrow or Parquet, wide or long; or a YAML file with scenarios.files")
    .requiredOption("--to <file.arrow>", "the dataset to write: .arrow or .parquet")
    .option("--months <n>", "keep only the first months", wholeNumber(1, 1200));
  withOutputFlags(withScenarioFlags(importing)).action(async (file, flags) =>
    (await actions()).importAction(file, flags),
  );

  const exporting = addCommand(program, {
    name: "export",
    group,
    summary: "write one of tailnest's tables as CSV, Parquet or Arrow",
    example: "datasets/gmwb-quick/dataset.arrow --to dataset.csv",
  })
    .argument("<file.arrow>", "a dataset, the truth, or predictions")
    .requiredOption("--to <file.csv>", "the file to write: .csv, .parquet or .arrow");
  withOutputFlags(exporting).action(async (file, flags) => (await actions()).exportAction(file, flags));

  const making = addCommand(program, {
    name: "make-scenarios",
    group,
    summary: "draw a market's scenarios into a set of files",
    example: "pipeline.yaml --to set --count 1000",
  })
    .argument("<spec>", "a YAML or JSON file with a market, or a built-in pipeline or spec of value")
    .requiredOption("--to <folder>", "where to write a file for each index and each tenor")
    .option("--count <n>", "how many scenarios", wholeNumber(1, 2_000_000), 1000)
    .option("--months <n>", "their length", wholeNumber(1, 1200), 360)
    .option("--long", "write one long file, with a column for each series")
    .option("--force", "replace files that exist");
  withOutputFlags(withOverrideFlags(making)).action(async (source, flags) =>
    (await import("../actions/make-scenarios.js")).makeScenariosAction(source, flags),
  );
}

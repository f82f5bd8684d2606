import { type Command, Option } from "commander";
import { addCommand } from "../define.js";
import { wholeNumber, withOutputFlags, withSpecFlags } from "../flags.js";

function addValue(program: Command): void {
  const command = addCommand(program, {
    name: "value",
    group: "other",
    summary: "value a guarantee, and find the fee that pays for it",
    example: "gmab-binomial --fair-fee",
  })
    .argument("<spec>", "a YAML or JSON file, a pipeline, or one of gmab-binomial, gmwb-plain and gmdb-plain")
    .option("--fair-fee", "also find the fee at which the guarantee's net value is zero");
  withSpecFlags(command).action(async (source, flags) =>
    (await import("../actions/value.js")).valueAction(source, flags),
  );
}

function addPortfolio(program: Command): void {
  const command = addCommand(program, {
    name: "portfolio",
    group: "other",
    summary: "estimate a book's liability a year ahead, with VaR and CVaR",
    example: "book.csv --sample 2000",
  })
    .argument("<policies>", "a CSV, xlsx, Arrow or Parquet file with a row per policy")
    .addOption(
      new Option("--method <name>", "how to value the scenarios (default: surrogate)").choices(["surrogate", "nested"]),
    )
    .option("--sample <n>", "value a stratified sample of this many policies", wholeNumber(2, 10_000_000))
    .option("--check", "run the full simulation too, and compare the surrogate with it")
    .option("--skip-unsupported", "leave out policies with income riders, and count them")
    .addOption(
      new Option("--date-order <order>", "how to read a date such as 03/04/2020").choices(["day-first", "month-first"]),
    )
    .option("--settings <file>", "a YAML or JSON file of settings");
  withSpecFlags(command).action(async (path, flags) =>
    (await import("../actions/portfolio.js")).portfolioAction(path, flags),
  );
}

function addMakeBook(program: Command): void {
  const command = addCommand(program, {
    name: "make-book",
    group: "other",
    summary: "write a synthetic book of policies for portfolio",
    example: "book.csv --policies 200000",
  })
    .argument("<file>", "the CSV file to write")
    .option("--policies <n>", "how many", wholeNumber(1, 2_000_000), 200)
    .option("--seed <n>", "starts the random stream", wholeNumber(0, Number.MAX_SAFE_INTEGER), 1)
    .addOption(
      new Option("--examples", "write Lin and Yang's two policies, VA1 and VA2").conflicts(["policies", "seed"]),
    )
    .option("--force", "replace the file if it exists");
  withOutputFlags(command).action(async (path, flags) =>
    (await import("../actions/make-book.js")).makeBookAction(path, flags),
  );
}

export function addValuation(program: Command): void {
  addValue(program);
  addPortfolio(program);
  addMakeBook(program);
}

import { type Command, InvalidArgumentError, Option } from "commander";
import { addCommand } from "../define.js";
import { wholeNumber, withOutputFlags, withSpecFlags } from "../flags.js";

function addValue(program: Command): void {
  const command = addCommand(program, {
    name: "value",
    group: "other",
    summary: "value a guarantee or a book, with its deltas and fair fee",
    example: "gmab-binomial --fair-fee",
  })
    .argument("<spec>", "a YAML or JSON file, a pipeline, or a built-in spec such as glwb or gan-valdez")
    .option("--fair-fee", "also find the fee at which the guarantee's net value is zero")
    .option("--trace <id>", "also write one policy's months on one path as CSV");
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
    .option("--skip-unsupported", "has no effect, as every product is valued")
    .addOption(
      new Option("--date-order <order>", "how to read a date such as 03/04/2020").choices(["day-first", "month-first"]),
    )
    .option("--sheet <name>", "which sheet of a workbook holds the policies")
    .option("--settings <file>", "a YAML or JSON file of settings");
  withSpecFlags(command).action(async (path, flags) =>
    (await import("../actions/portfolio.js")).portfolioAction(path, flags),
  );
}

function fundNames(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (!names.includes("") && new Set(names).size === names.length) return names;
  throw new InvalidArgumentError("It must name each fund once, such as equity,balanced.");
}

function addMakeBook(program: Command): void {
  const command = addCommand(program, {
    name: "make-book",
    group: "other",
    summary: "write a synthetic book of policies",
    example: "book.csv --policies 200000",
  })
    .argument("<file>", "the CSV file to write")
    .option("--policies <n>", "how many", wholeNumber(1, 2_000_000), 200)
    .option("--seed <n>", "starts the random stream", wholeNumber(0, Number.MAX_SAFE_INTEGER), 1)
    .option(
      "--funds <names>",
      "spread them over these funds, with commas between, and include every product",
      fundNames,
    )
    .addOption(
      new Option("--examples", "write Lin and Yang's two policies, VA1 and VA2").conflicts([
        "policies",
        "seed",
        "funds",
      ]),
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

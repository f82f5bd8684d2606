import { type Command, Option } from "commander";
import { addCommand } from "../define.js";
import { wholeNumber, withOutputFlags, withReadingFlags } from "../flags.js";

const MARKETS = ["gbm", "rsln", "garch", "indices"];
const INDICES_FLAGS = ["columns", "regimes"];
const MARKET_FLAGS = ["values", "column", "allowImplausible", "save"];
const MORTALITY_FLAGS = ["exposures", "exposuresSheet", "sex", "ages", "name"];

export function addCalibrate(program: Command): void {
  const command = addCommand(program, {
    name: "calibrate",
    group: "files",
    summary: "fit a model to a history by maximum likelihood",
    example: "index.csv --model rsln --from 1956-01 --to 2003-12",
  })
    .addHelpText(
      "after",
      "  tailnest calibrate deaths.txt --model lee-carter --exposures exposures.txt --sex female --ages 60-89",
    )
    .argument("<file>", "monthly values of one index or several, or for lee-carter, deaths by year and age")
    .addOption(
      new Option("--model <name>", "the model to fit").choices([...MARKETS, "lee-carter"]).makeOptionMandatory(),
    )
    .option("--from <date>", "the first month to use, or for lee-carter, year")
    .option("--to <date>", "the last month to use, or for lee-carter, year");
  withOutputFlags(withReadingFlags(command))
    .option("--save <file.yaml>", "write the market to a file that a pipeline can name")
    .optionsGroup("Options for indices:")
    .option("--columns <list>", "such as large=SP500,Bonds (default: every column of numbers)")
    .option("--regimes <n>", "1 or 2 (default: 2)", wholeNumber(1, 2))
    .optionsGroup("Options for lee-carter:")
    .option("--exposures <file>", "exposures by year and age, unless the deaths' file has them")
    .option("--exposures-sheet <name>", "their sheet, in a workbook")
    .addOption(new Option("--sex <sex>", "whose mortality, by default the total").choices(["female", "male", "total"]))
    .option("--ages <range>", "such as 60-89 (default: every single age in the files)")
    .option("--name <name>", 'names the folders of the model and its report (default: "lee-carter")')
    .option("--out <dir>", "the workspace", ".")
    .action(async (file, flags) => {
      const isMarket = MARKETS.includes(flags.model);
      const stray = [
        ...(isMarket ? MORTALITY_FLAGS : MARKET_FLAGS),
        ...(flags.model === "indices" ? [] : INDICES_FLAGS),
      ].find((flag) => flags[flag] !== undefined);
      const flag = command.options.find((option) => option.attributeName() === stray)?.long;
      if (flag) command.error(`error: ${flag} does not apply to --model ${flags.model}. Leave it out.`);
      if (isMarket) return (await import("../actions/calibrate.js")).calibrateAction(file, flags);
      return (await import("../actions/calibrate-mortality.js")).calibrateMortalityAction(file, flags);
    });
}

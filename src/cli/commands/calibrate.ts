import { type Command, Option } from "commander";
import { CALIBRATION_MODELS, POPULATIONS } from "../../library/routes/choices.js";
import { addCommand } from "../define.js";
import { wholeNumber, withOutputFlags, withReadingFlags } from "../flags.js";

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
    .addOption(new Option("--model <name>", "the model to fit").choices(CALIBRATION_MODELS).makeOptionMandatory())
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
    .addOption(new Option("--sex <sex>", "whose mortality, by default the total").choices(POPULATIONS))
    .option("--ages <range>", "such as 60-89 (default: every single age in the files)")
    .option("--name <name>", 'names the folders of the model and its report (default: "lee-carter")')
    .option("--out <dir>", "the workspace", ".")
    .action(async (file, flags) => (await import("../actions/calibrate.js")).calibrateAction(file, flags));
}

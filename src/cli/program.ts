import { Command } from "commander";
import { hideCredentials } from "../compute/queue/address.js";
import { VERSION } from "../io/version.js";
import { addCalibrate } from "./commands/calibrate.js";
import { addCompare } from "./commands/compare.js";
import { addFileCommands } from "./commands/files.js";
import { addGreeks } from "./commands/greeks.js";
import { addLongevity } from "./commands/longevity.js";
import { addPredict } from "./commands/predict.js";
import { addStages } from "./commands/stages.js";
import { addValuation } from "./commands/valuation.js";
import { addWorker } from "./commands/worker.js";

export function makeProgram(): Command {
  const program = new Command("tailnest")
    .description("Tail risk of hedged variable annuities, by two-stage nested simulation.")
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(hideCredentials(text)) })
    .addHelpText("after", "\nStart with:\n  tailnest run gmwb-quick\n  tailnest run book-quick");

  // Help lists them in this order.
  addStages(program);
  addCompare(program);
  addPredict(program);
  addFileCommands(program);
  addCalibrate(program);
  addGreeks(program);
  addLongevity(program);
  addValuation(program);
  addWorker(program);
  return program;
}

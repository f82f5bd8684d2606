import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../input/error.js";
import { writeJsonFile, writeWholeFile } from "../../io/atomic.js";
import { pipelineJsonSchema } from "./json-schema.js";

const SCHEMA_FILE = "pipeline.schema.json";

const TEMPLATE = `# yaml-language-server: $schema=./${SCHEMA_FILE}
# A tailnest pipeline. Rates are fractions: 0.045 is 4.5%. Any key may be left out.
seed: 1

contract:
  type: gmwb              # or gmmb or gmab, which have guarantee in place of annualWithdrawalRate
  premium: 1000
  months: 240
  annualWithdrawalRate: 0.045 # of the guarantee base
  annualGrossFee: 0.024   # taken from the fund
  annualNetFee: 0.012     # the part of it that the insurer earns
  lapse: none             # or static or dynamic

market:                   # "tailnest calibrate" writes this block from an index history
  type: rsln              # or gbm or garch
  annualRiskFreeRate: 0.024
  annualMean: [0.102, -0.24] # of the log return: [calm, volatile]
  annualVolatility: [0.1212, 0.2771]
  switchProbability: [0.04, 0.2] # of leaving each regime in a month

scenarios:
  count: 10000            # or your own: file: scenarios.csv

risk:
  level: 0.95             # or a list: [0.8, 0.95, 0.995]

stageOne:
  innerPaths: 16          # or your own model's noisy losses: lossFile: losses.csv. Then remove
                          # contract, market and truth, or tailnest's model simulates stage two

# labels, mlr, qpr, fnn, rnn, lstm, delta, black-scholes or mixture-lr.
# With settings: { type: lstm, units: [32, 4], epochs: 10 }
proxies: [delta]

stageTwo:
  estimator: nested       # or cross-fit, which needs far fewer inner paths
  innerPaths: 1000        # or a total to spread: budget: 1000000
  margins: [0.02, 0.05]   # shares of all scenarios to simulate beyond the tail, or auto

standard: null            # { innerPaths: 1000 } also simulates every scenario in full, to compare

truth:
  method: grid            # or simulation, or none
`;

/** Writes a commented pipeline, and beside it the schema that editors read. */
export async function initPipeline(path: string): Promise<{ pipeline: string; schema: string }> {
  if (!/\.ya?ml$/i.test(path)) throw new InputError(`${path} must end in .yaml, as the file is YAML.`);
  if (existsSync(path)) throw new InputError(`${path} already exists. Name another file, or remove that one.`);
  const schema = join(dirname(path), SCHEMA_FILE);
  await writeWholeFile(path, TEMPLATE);
  await writeJsonFile(schema, pipelineJsonSchema());
  return { pipeline: path, schema };
}

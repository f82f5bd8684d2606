import { InputError } from "../input/error.js";
import { type LeeCarter, leeCarterFields } from "../mortality/lee-carter.js";
import { BUILT_IN_MODEL, checkModel, readModelFile } from "../mortality/lee-carter-file.js";
import { loadSpec, type SpecKind, type SpecSource, sourceName } from "../spec/load.js";
import type { Override } from "../spec/overrides.js";
import { formatCount } from "../text/format.js";
import { instrumentSchema, termsOf } from "./instruments/kinds.js";
import type { ProblemSettings } from "./problem.js";
import { type LongevitySpec, longevitySchema } from "./schema.js";

const longevityKind: SpecKind<LongevitySpec> = {
  noun: "longevity spec",
  folder: "longevity",
  schema: longevitySchema,
  pathKeys: ["file", "model"],
  bareWords: { model: "file" },
  alternatives: { "": ["instrument", "portfolio"] },
};

/** A spec with its model read, and checked against it. */
export interface LongevityTask {
  readonly spec: LongevitySpec;
  readonly problem: ProblemSettings;
  /** Where the model came from, in words. */
  readonly modelSource: string;
  readonly warnings: readonly string[];
  readonly isStudy: boolean;
}

async function modelOf(
  { file, ...given }: LongevitySpec["model"],
  source: string,
): Promise<{ model: LeeCarter; modelSource: string; warnings: string[] }> {
  const keys = Object.keys(given);
  // β and κ have no scale of their own, so a new α or β must not meet the built-in model's κ by accident.
  if (file === undefined && (given.alpha || given.beta)) {
    const missing = Object.keys(leeCarterFields).filter((key) => !keys.includes(key));
    if (missing.length > 0)
      throw new InputError(
        `${source}: a model given by its parameters also needs ${missing.map((key) => `model.${key}`).join(", ")}.`,
      );
    return { model: checkModel(given, `${source}: model`), modelSource: "the spec's parameters", warnings: [] };
  }
  const { model: fitted, warnings } = await readModelFile(file ?? BUILT_IN_MODEL);
  const model = checkModel({ ...fitted, ...given }, `${source}: model`);
  const origin = file ?? "the built-in fit to England and Wales females, 1962 to 2011 (Human Mortality Database)";
  return { model, modelSource: keys.length > 0 ? `${origin}, with the spec's ${keys.join(", ")}` : origin, warnings };
}

function* faults({ spec, problem, isStudy }: LongevityTask): Generator<string> {
  for (const list of ["portfolio", "hedge"] as const) {
    for (const [at, item] of problem[list].entries()) {
      const fault = termsOf(item).fault(problem);
      if (fault) yield `${spec[list] ? `${list}[${at}]` : "instrument"}.${fault}`;
    }
  }
  const budgets = [
    ["budget", spec.budget],
    ...(isStudy ? spec.study.budgets : []).map((budget, at) => [`study.budgets[${at}]`, budget] as const),
  ] as const;
  for (const [key, budget] of budgets) {
    if (budget >= problem.scenarios) continue;
    yield `${key} is ${formatCount(budget)}, but each of the ${formatCount(problem.scenarios)} scenarios needs a path. Raise it, or lower scenarios.count.`;
  }
}

/** Reads and checks a longevity spec, or the built-in one of that name. */
export async function loadLongevity(
  given: SpecSource,
  overrides: readonly Override[] = [],
  { study = false }: { readonly study?: boolean } = {},
): Promise<LongevityTask> {
  const source = sourceName(longevityKind, given);
  const spec = await loadSpec(longevityKind, given, overrides);
  const { model, modelSource, warnings } = await modelOf(spec.model, source);
  const { horizon, interestRate, taylorScale, hedge } = spec;
  const portfolio = spec.portfolio ?? [spec.instrument ?? instrumentSchema.parse({})];
  const basis = { model, horizon, interestRate, taylorScale };
  const problem = { ...basis, scenarios: spec.scenarios.count, spacing: "midpoints" as const, portfolio, hedge };
  const task = { spec, problem, modelSource, warnings, isStudy: study };
  const [fault] = faults(task);
  if (fault) throw new InputError(`${source}: ${fault}`);
  return task;
}

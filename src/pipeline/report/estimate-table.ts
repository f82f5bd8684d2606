// The table of estimates: its rows, which the page shows too, and the columns of estimates.csv.
import type { Cell, CsvColumn } from "../../io/csv-writer.js";
import type { CsvFile } from "../../report/ending.js";
import { type LevelResults, type MarginResult, pickAnswer, type Results } from "./results.js";

export interface EstimateRow extends Partial<MarginResult> {
  readonly level: number;
  readonly procedure: "truth" | "standard" | "two-stage";
  readonly proxy?: string;
  readonly isAnswer?: boolean;
}

const COLUMNS: Readonly<Record<string, (row: EstimateRow) => Cell | boolean | undefined>> = {
  level: (row) => row.level,
  procedure: (row) => row.procedure,
  proxy: (row) => row.proxy,
  margin: (row) => row.margin,
  scenarios: (row) => row.scenarios,
  inner_paths: (row) => row.innerPaths,
  var: (row) => row.var,
  var_low: (row) => row.varInterval?.[0],
  var_high: (row) => row.varInterval?.[1],
  cvar: (row) => row.cvar,
  cvar_low: (row) => row.cvarInterval?.[0],
  cvar_high: (row) => row.cvarInterval?.[1],
  cvar_standard_error: (row) => row.cvarStandardError,
  cvar_bias: (row) => row.cvarBias,
  plain_var: (row) => row.plain?.var,
  plain_cvar: (row) => row.plain?.cvar,
  tail_match: (row) => row.tailMatch,
  budget: (row) => row.budget,
  audit_budget: (row) => row.auditBudget,
  inner_paths_spent: (row) => row.innerPathsSpent,
  reliable: (row) => row.reliable,
  doubts: (row) => row.doubts?.join(" "),
  is_answer: (row) => row.isAnswer,
};

/** A level's rows, out of so many `scenarios`. */
export function estimateRows(results: LevelResults, scenarios: number): EstimateRow[] {
  const { level, truth, standard, proxies } = results;
  const answer = pickAnswer(results)?.estimate;
  return [
    ...(truth ? [{ level, procedure: "truth" as const, scenarios, ...truth }] : []),
    ...(standard ? [{ level, procedure: "standard" as const, scenarios, ...standard }] : []),
    ...proxies.flatMap(({ name, margins }) =>
      margins.map((result) => ({
        level,
        procedure: "two-stage" as const,
        proxy: name,
        ...result,
        isAnswer: result === answer,
      })),
    ),
  ];
}

export function estimateTable(path: string, { levels, scenarios }: Results): CsvFile {
  const rows = levels.flatMap((results) => estimateRows(results, scenarios));
  const columns = Object.entries(COLUMNS).map(
    ([name, figureOf]): CsvColumn => ({
      name,
      cell(at) {
        const figure = figureOf(rows[at]) ?? null;
        return typeof figure === "boolean" ? String(figure) : figure;
      },
    }),
  );
  return { path, columns, rows: rows.length };
}

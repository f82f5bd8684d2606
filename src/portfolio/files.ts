import { join } from "node:path";
import { bookFiles } from "../contracts/book/schema.js";
import type { CsvColumn } from "../io/csv-writer.js";
import { marketFiles } from "../markets/book-market.js";
import { scenarioPaths } from "../pipeline/spec/pipeline.js";
import { writeResults } from "../report/ending.js";
import { absenceOf, type Outcome } from "./outcome.js";
import { portfolioAssumptions } from "./report/basis.js";
import type { PortfolioResult } from "./report/result.js";
import { MEASURES } from "./report/text.js";

export function portfolioFiles(folder: string): PortfolioResult["files"] {
  return {
    report: join(folder, "portfolio.html"),
    policies: join(folder, "portfolio-policies.csv"),
    scenarios: join(folder, "portfolio-scenarios.csv"),
    results: join(folder, "portfolio.json"),
  };
}

/** A line for every row of the file, valued or not. */
function policyColumns({ settings, file: { rows }, book, plan, values }: Outcome): CsvColumn[] {
  const memberOf = new Map(book.members.map((row, member) => [row, member]));
  const members = rows.map((row) => memberOf.get(row) ?? -1);
  const summaries = members.map((member) => values.byMember.get(member));
  const statuses = rows.map(
    (row, at) => absenceOf(row, settings.horizonMonths) ?? (summaries[at] ? "valued" : "notSampled"),
  );
  const unvalued = (at: number): 0 | null =>
    statuses[at] === "matured" || statuses[at] === "endsByHorizon" ? 0 : null;
  return [
    { name: "id", cell: (at) => rows[at].id },
    { name: "product", cell: (at) => rows[at].product },
    { name: "status", cell: (at) => statuses[at] },
    { name: "accountValue", cell: (at) => rows[at].policy.account },
    { name: "weight", cell: (at) => (summaries[at] ? (plan.sample?.get(members[at])?.weight ?? 1) : null) },
    ...MEASURES.flatMap((key): CsvColumn[] => [
      { name: key, cell: (at) => summaries[at]?.[key] ?? unvalued(at) },
      { name: `${key}StandardError`, cell: (at) => summaries[at]?.standardErrors[key] ?? unvalued(at) },
    ]),
    { name: "count", cell: (at) => rows[at].policy.count },
  ];
}

function scenarioColumns({ origin: { ids }, book, values }: Outcome, { products }: PortfolioResult): CsvColumn[] {
  const { returns } = book;
  return [
    { name: "scenario", cell: (row) => row },
    ...(ids ? [{ name: "id", cell: (row: number) => ids[row] }] : []),
    { name: "indexReturn", cell: (row) => returns[row] },
    { name: "total", cell: (row) => values.total.liabilities[row] },
    ...products.map(
      ({ product }): CsvColumn => ({
        name: product,
        cell: (row) => values.byProduct.get(product)?.liabilities[row] ?? null,
      }),
    ),
  ];
}

export async function writePortfolioFiles(
  policiesPath: string,
  outcome: Outcome,
  result: PortfolioResult,
): Promise<void> {
  const { settings, file, values, curves } = outcome;
  const { files } = result;
  await writeResults({
    kind: "portfolio",
    settings,
    results: result,
    inputs: [
      ...bookFiles({ ...settings, file: policiesPath }),
      ...marketFiles(settings.market),
      ...scenarioPaths(settings),
    ],
    tables: [
      { path: files.policies, columns: policyColumns(outcome), rows: file.rows.length },
      { path: files.scenarios, columns: scenarioColumns(outcome, result), rows: result.scenarios },
    ],
    async page(provenance) {
      const { portfolioPage } = await import("./report/page.js");
      return portfolioPage({
        ...provenance,
        result,
        assumptions: portfolioAssumptions(result, outcome),
        policiesPath,
        totals: values.total.liabilities,
        curves,
      });
    },
  });
}

import { type Assumption, basisSection } from "../../report/basis.js";
import { cards, notes, type Provenance, page, reproduceSection, section, warningBox } from "../../report/page.js";
import { table } from "../../report/table.js";
import { isBest } from "../estimators.js";
import { estimateRows, type GreeksResults, subjectOf } from "./results.js";

/** The whole of greeks.html. The plotting library loads only where there are methods to compare. */
export async function renderGreeksPage(
  results: GreeksResults,
  assumptions: readonly Assumption[],
  provenance: Provenance,
): Promise<string> {
  const { estimates } = results;
  const rows = estimateRows(estimates);
  const hasRivals = new Set(estimates.map(({ quantity }) => quantity)).size < estimates.length;
  const headlines = rows
    .filter(({ method }) => method === "simulation")
    .map(({ label, value, standardError, meaning }) => ({
      label,
      value,
      notes: [`standard error ${standardError}`, meaning],
    }));
  const greeks = table(
    [
      { header: "Greek", text: true, cell: ({ label }) => label },
      { header: "Method", text: true, cell: ({ method }) => method },
      { header: "Estimate", cell: ({ value }) => value },
      { header: "Standard error", cell: ({ standardError }) => standardError },
      { header: "Unit", text: true, cell: ({ meaning }) => meaning },
    ],
    rows.filter(({ method }) => method !== "simulation"),
    ({ method }) => hasRivals && isBest(method),
  );
  return page({ title: `Greeks: ${results.name}`, subtitle: subjectOf(results) }, [
    section("The guarantee", cards(headlines), warningBox(results.warnings)),
    section(
      "Sensitivities",
      greeks,
      notes(
        "Each is a derivative of the guarantee's value, with today's guarantee base held fixed. ",
        "Standard errors are taken over the outer paths. ",
        hasRivals && "The marked rows are the methods used by default.",
      ),
      hasRivals && (await import("./comparison.js")).comparisonFigure(estimates),
    ),
    basisSection(assumptions, provenance),
    reproduceSection(provenance, "tailnest greeks settings.yaml"),
  ]);
}

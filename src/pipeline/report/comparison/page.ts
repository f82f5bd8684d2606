// The report of `tailnest compare`. docs/guides/report.md says how to read it.

import { basisSection } from "../../../report/basis.js";
import { knownFigures } from "../../../report/known-figures.js";
import { page, reproduceSection, warningBox } from "../../../report/page.js";
import { repeatedSection } from "./repeated.js";
import { type Comparison, type ComparisonData, valuesTaken } from "./results.js";
import { variedSections } from "./varied.js";

function shellWord(word: string): string {
  return /^[\w.,=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function commandOf({ keys, runs, procedures, repeats, redraw }: Comparison): string {
  return [
    "tailnest compare settings.yaml",
    ...keys.flatMap((key) => ["--vary", shellWord(`${key}=${valuesTaken(runs ?? procedures ?? [], key).join(",")}`)]),
    ...(repeats === null ? [] : ["--repeat", repeats]),
    ...(redraw ? ["--redraw"] : []),
  ].join(" ");
}

/** The whole of a comparison's HTML file. */
export function renderComparisonPage(data: ComparisonData): string {
  const comparison = knownFigures(data.comparison);
  const { name, key, keys, runs, procedures, warnings } = comparison;
  const subject = procedures ? "Procedures repeated and scored against the truth" : "One pipeline";
  const subtitle = key === null ? `${subject}.` : `${subject}, at several values of ${key}.`;
  return page({ title: `Comparison: ${name}`, subtitle }, [
    warningBox(warnings),
    runs && variedSections(keys, runs, data.costs),
    procedures !== null && procedures.length > 0 && repeatedSection(comparison, procedures),
    basisSection(
      [
        ...data.assumptions,
        ...(key === null
          ? []
          : [{ label: "Varied", words: `${key}, with each value above in place of the one here.` }]),
      ],
      data,
    ),
    reproduceSection(data, commandOf(comparison)),
  ]);
}

// The report of `tailnest compare`. docs/guides/report.md says how to read it.

import { basisSection } from "../../../report/basis.js";
import { knownFigures } from "../../../report/known-figures.js";
import { page, reproduceSection, warningBox } from "../../../report/page.js";
import { otherProxyWarnings } from "../warnings.js";
import { repeatedParts } from "./repeated.js";
import { type Comparison, type ComparisonData, valuesTaken, warningWith } from "./results.js";
import { variedParts } from "./varied.js";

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
  const asides = (runs ?? []).flatMap(({ values, levels }) =>
    levels.flatMap(otherProxyWarnings).map((warning) => warningWith(values, warning)),
  );
  const parts = runs
    ? variedParts(keys, runs, data.costs, asides)
    : procedures?.length
      ? repeatedParts(comparison, procedures)
      : null;
  return page({ title: `Comparison: ${name}`, subtitle }, [
    parts?.answer,
    warningBox(warnings.filter((warning) => !asides.includes(warning))),
    basisSection(
      [
        ...data.assumptions,
        ...(key === null
          ? []
          : [{ label: "Varied", words: `${key}, with each value above in place of the one here.` }]),
      ],
      data,
    ),
    parts?.details,
    reproduceSection(data, commandOf(comparison)),
  ]);
}

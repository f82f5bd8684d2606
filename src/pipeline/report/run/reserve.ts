// The top of a reserve's page, and the evidence that its shortcut does not understate it.
import type { Content, Html } from "../../../report/markup.js";
import { capitalize, cards, notes, paragraph, section, warningBox } from "../../../report/page.js";
import { alarm, nameCell, table } from "../../../report/table.js";
import { formatCount, formatInterval, formatShare } from "../../../text/format.js";
import { doubtedWords, floorWords, formulaWords, isValueDoubted, reserveLines } from "../reserve.js";
import { pickAnswer, type ReserveResult } from "../results.js";
import { verdictOf } from "../warnings.js";
import type { RunView } from "./view.js";

export function reserveSection({ money, results, data }: RunView, reserve: ReserveResult): Html {
  const interval = (ends: readonly number[]): string => `95% interval ${formatInterval(ends, money)}`;
  const doubt = reserve.reliable
    ? []
    : [`Do not rely on ${isValueDoubted(reserve) ? "the reserve" : "CTE 98"}: ${doubtedWords(reserve)}.`];
  const isDoubted = (key: string): boolean =>
    key === "value" ? isValueDoubted(reserve) : reserve.doubted.includes(key);
  return section(
    "The reserve",
    cards([
      { label: "Reserve", value: money(reserve.value), notes: [interval(reserve.valueInterval)] },
      {
        label: "Above the cash value",
        value: money(reserve.value - reserve.cashValue),
        notes: [`cash value ${money(reserve.cashValue)}`],
      },
      {
        label: "CTE 98, for capital",
        value: money(reserve.cte98),
        notes: [reserve.isHedged && "with the hedge", interval(reserve.cte98Interval)],
      },
      {
        label: "Verdict",
        value: reserve.reliable ? "Reliable" : isValueDoubted(reserve) ? "Not reliable" : "Partly reliable",
        notes: [!isValueDoubted(reserve) && `${reserve.reliable ? "every figure" : "the reserve"} passed its checks`],
      },
    ]),
    warningBox([...doubt, ...results.warnings.filter((warning) => !data.asides.includes(warning))]),
    paragraph(
      `CTE 70 is the mean of the largest 30% of the scenario reserves. ${formulaWords(reserve)} ${floorWords(reserve)}`,
    ),
    table(
      [
        { header: "Figure", text: true, cell: ({ label }) => nameCell(capitalize(label)) },
        { header: "Amount", cell: ({ amount }) => money(amount) },
        { header: "95% interval", cell: (line) => line.interval && formatInterval(line.interval, money) },
        {
          header: "Checks",
          text: true,
          cell: ({ key, interval: ends }) => ends && (isDoubted(key) ? alarm("failed") : "ok"),
        },
      ],
      reserveLines(reserve),
      ({ key }) => key === "value",
    ),
    notes(
      "Taxes, reinsurance, revenue sharing and the standard projection are left out, and the general account is all cash. This is no statement of compliance with VM-21 or any other rule.",
    ),
  );
}

export function evidenceSection({ results, money }: RunView): Content {
  const rows = results.levels.flatMap((level) => {
    const answer = pickAnswer(level);
    return answer ? { level, ...answer.estimate } : [];
  });
  type Row = (typeof rows)[number];
  const measures: [string, (row: Row) => Content][] = [
    [
      "Scenarios simulated in full",
      ({ scenarios }) => `${formatCount(scenarios)} of ${formatCount(results.scenarios)}`,
    ],
    ["Others audited", ({ audit }) => formatCount(audit?.scenarios ?? 0)],
    ["Of those, in the tail", ({ audit }) => (audit ? formatCount(audit.found) : "-")],
    [
      "Simulated again, near the floor",
      ({ nearFloor }) =>
        nearFloor ? `${formatCount(nearFloor.scenarios)}, on ${formatCount(nearFloor.policies)} policies` : "0",
    ],
    [
      "Most that missed scenarios add",
      ({ audit }) => (audit?.passed ? money(audit.cvarShiftBounds[1]) : audit ? "not known" : "-"),
    ],
    ["Bias from sampling", ({ cvarBias }) => money(cvarBias)],
    ["Standard error from the scenarios", ({ cvarStandardError }) => money(cvarStandardError)],
    ["The estimate", ({ cvar }) => money(cvar)],
    ["From all policies in all scenarios", ({ level }) => (level.truth ? money(level.truth.cvar) : "not run")],
    ["Checks", (row) => (row.reliable ? "ok" : alarm(verdictOf(row, money)))],
  ];
  if (rows.length === 0 || !results.reserve?.isHedged) return null;
  return section(
    "Does the shortcut understate it?",
    paragraph(
      "Section 3.H of VM-21 allows an approximation that does not materially understate the reserve, and asks for evidence of that. This run takes two shortcuts. ",
      "It simulates only the scenarios that a proxy ranks worst. That can only lower a CTE, so an audit of the others bounds what was missed. ",
      "And it samples policies and inner paths. A scenario reserve is convex in all that is sampled, so on average that noise raises the plain estimate. A positive bias below is on the safe side.",
    ),
    table(
      [
        { header: "With the hedge", text: true, cell: ([label]) => label },
        ...rows.map((row) => ({
          header: `CTE ${formatShare(row.level.level).replace("%", "")}`,
          cell: ([, cell]: (typeof measures)[number]) => cell(row),
        })),
      ],
      measures,
    ),
    notes(
      "The intervals allow for both. The figures with no hedge come from every scenario, with no proxy. For a direct check, set truth.method to simulation on a smaller run.",
    ),
  );
}

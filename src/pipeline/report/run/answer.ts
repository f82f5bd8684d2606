// The top of the page: the figures to quote, how far to trust them, and how they were made.

import { type Content, type Html, html } from "../../../report/markup.js";
import { type Card, cards, notes, paragraph, section, warningBox } from "../../../report/page.js";
import { table, unbroken } from "../../../report/table.js";
import { chosenCount } from "../../../risk/tail.js";
import { formatCount, formatDuration, formatInterval, formatPercent, formatShare } from "../../../text/format.js";
import { ANSWER_COLUMNS } from "../answer-table.js";
import { type Answer, answersOf, shownBudget } from "../results.js";
import { verdictOf } from "../warnings.js";
import type { RunView } from "./view.js";

/** Steps that only judge the estimate, and so are no part of its time. */
const CHECKS = ["standard procedure", "true losses"];

function timeCard({ data: { times }, proxies, results }: RunView): Card {
  const known = times.flatMap(({ step, seconds }) => (CHECKS.includes(step) ? [] : (seconds ?? [])));
  const standard = times.find(({ step }) => step === "standard procedure")?.seconds;
  return {
    label: "Time",
    value: known.length > 0 ? unbroken(formatDuration(known.reduce((sum, seconds) => sum + seconds))) : "-",
    notes: [
      proxies.length > 1 && `for ${proxies.length === 2 ? "both" : `all ${proxies.length}`} proxies`,
      standard != null &&
        `${formatDuration(standard)} more for the standard procedure at ${formatCount(results.standard?.innerPaths)} inner paths, on the scenarios that it does not share with stage two`,
    ],
  };
}

/** What goes before a book's inner paths. */
function sampleWords({ policies }: Answer["estimate"]): string {
  return policies === undefined ? "" : `${policies === "all" ? policies : formatCount(policies)} policies × `;
}

function answerCards(view: RunView, { estimate }: Answer): Html {
  const { money, results } = view;
  const level = formatShare(results.level);
  const { plain, innerPathsSpent } = estimate;
  const interval = (ends: readonly number[]): string => `95% interval ${formatInterval(ends, money)}`;
  return cards([
    {
      label: `${level} VaR`,
      value: money(estimate.var),
      notes: [interval(estimate.varInterval)],
    },
    {
      label: `${level} CVaR`,
      value: money(estimate.cvar),
      notes: [
        interval(estimate.cvarInterval),
        `standard error ${money(estimate.cvarStandardError)}`,
        plain
          ? `plain estimate ${money(plain.cvar)}`
          : estimate.cvarBias !== null && `inner-noise bias ${money(estimate.cvarBias)}`,
      ],
    },
    {
      label: "Verdict",
      value: estimate.reliable ? "Reliable" : "Not reliable",
      notes: [estimate.reliable ? "it passed every check" : verdictOf(estimate, money)],
    },
    {
      label: "Budget",
      value: formatPercent(shownBudget(estimate)),
      notes: [
        `of the standard budget${estimate.innerPaths ? ` at ${sampleWords(estimate)}${formatCount(estimate.innerPaths)} paths` : ""}`,
        innerPathsSpent !== null && `${formatCount(innerPathsSpent)} inner paths in all`,
      ],
    },
    timeCard(view),
  ]);
}

function auditSentence({ estimate: { audit } }: Answer, { money }: RunView): string {
  if (!audit) return "No audit checked the scenarios that were left out.";
  const found = `An audit simulated ${formatCount(audit.scenarios)} of the scenarios that were left out, and found ${audit.found === 0 ? "none" : formatCount(audit.found)} in the tail.`;
  if (!audit.passed) return `${found} That, or the way in which the tail lingers down the ranking, failed it.`;
  const [cvar, valueAtRisk] = [audit.cvarShiftBounds, audit.varShiftBounds].map(([, most]) => money(most));
  if (cvar === money(0) && valueAtRisk === money(0))
    return `${found} Stage two's losses show no sign that enough were missed to move either figure.`;
  return `${found} It bounds the effect of any that were missed at ${cvar} on CVaR and ${valueAtRisk} on VaR, and the intervals allow for that.`;
}

function account(view: RunView, answer: Answer): Html {
  const { results, money } = view;
  const { proxy, estimate } = answer;
  const paths =
    estimate.innerPaths === null
      ? ""
      : `, with ${sampleWords(estimate)}${formatCount(estimate.innerPaths)} inner paths each`;
  return paragraph(
    html`These figures come from the full simulation of the scenarios that the proxy <strong>${proxy.name}</strong> ranked worst: ${formatCount(estimate.scenarios)} out of ${formatCount(results.scenarios)} (a safety margin of ${formatShare(estimate.margin)})${paths}. `,
    estimate.plain &&
      `They are cross-fitted: some of the paths pick the tail, and the others measure it. ${formatCount(estimate.refined)} scenarios near the VaR got as many paths again. `,
    estimate.scenarios < results.scenarios && auditSentence(answer, view),
    results.truth &&
      ` The true losses of the same scenarios give a VaR of ${money(results.truth.var)} and a CVaR of ${money(results.truth.cvar)}, and the proxy found ${formatPercent(estimate.tailMatch)} of their tail.`,
  );
}

function warningsOf({ results, data }: RunView): string[] {
  const doubts = results.levels
    .filter(({ answer }) => answer?.reliable === false)
    .map(
      ({ level }) =>
        `Do not rely on the figures at the ${formatShare(level)} level: no estimate of them passed its checks.`,
    );
  return [...doubts, ...results.warnings.filter((warning) => !data.asides.includes(warning))];
}

function failures({ results }: RunView): Content {
  const all = results.levels.flatMap(({ proxies }) => proxies.flatMap(({ margins }) => margins));
  const failed = all.filter(({ reliable }) => reliable === false).length;
  if (failed === 0 || !results.levels.every(({ answer }) => answer?.reliable)) return null;
  return notes(
    html`${failed} of this run's ${all.length} estimates did not pass their checks, which does not affect the answer. The <a href="#estimates">table of all estimates</a> says why.`,
  );
}

export function answerSection(view: RunView): Html {
  const { answer, results, money } = view;
  const warnings = warningBox(warningsOf(view));
  if (!answer) {
    const truth = results.truth;
    return section(
      "The answer",
      paragraph(
        html`<strong>There is no estimate yet, because stage two has not run.</strong> The rest of this report compares the proxies.`,
        truth && ` The true losses give a VaR of ${money(truth.var)} and a CVaR of ${money(truth.cvar)}.`,
      ),
      warnings,
    );
  }
  // A failed answer has its warning next to the figures.
  const answers = answersOf(results.levels);
  const explanation = [account(view, answer), answers.length > 1 && table(ANSWER_COLUMNS, answers)];
  const body = answer.estimate.reliable ? [explanation, warnings] : [warnings, explanation];
  return section("The answer", answerCards(view, answer), body, failures(view));
}

export function methodSection({ data, results }: RunView): Html {
  const tail = formatCount(chosenCount(results.level, 0, results.scenarios));
  const ranking = data.stageOneLosses
    ? html`<li><strong>Stage one</strong> gives every scenario a cheap, noisy loss, called its label.</li><li>A <strong>proxy</strong> ranks the scenarios, usually by learning from those labels.</li>`
    : html`<li>A <strong>proxy</strong> ranks the scenarios. It needs no stage-one loss for each of them in this run.</li>`;
  return section(
    "The method",
    paragraph(
      `The tail is the worst ${formatShare(1 - results.level)} of the market scenarios: ${tail} of ${formatCount(results.scenarios)}. VaR is the loss at which it starts, and CVaR (also called CTE) is its mean loss. `,
      "An accurate loss needs an inner simulation of its own. The standard procedure pays for one in every scenario, although only the tail counts. This run spends its effort on the tail:",
    ),
    html`<ol>${ranking}<li><strong>Stage two</strong> runs the full simulation on the scenarios ranked worst: as many as the tail holds, plus a <strong>safety margin</strong>, which is a share of all the scenarios.</li></ol>`,
    paragraph(
      results.proxies.some(({ margins }) => margins.some(({ plain }) => plain))
        ? "CVaR is measured on stage two's losses. VaR blends them with the proxy's, as far as stage two shows the proxy to be the more precise. "
        : "VaR and CVaR come from stage two, never from a proxy's predictions. ",
      "A poor proxy does harm by leaving out tail scenarios, which makes both too low.",
      results.levels.length > 1 && ` The plots are of the ${formatShare(results.level)} level.`,
    ),
  );
}

// The top of the page: the figures to quote, how far to trust them, and how they were made.

import { type Content, type Html, html } from "../../../report/markup.js";
import { type Card, cards, paragraph, section, warningBox } from "../../../report/page.js";
import { alarm, nameCell, table } from "../../../report/table.js";
import { chosenCount } from "../../../risk/tail.js";
import { formatCount, formatDuration, formatPercent, formatShare } from "../../../text/format.js";
import { type Answer, isTrusted, type LevelResults, pickAnswer } from "../results.js";
import { formatShift } from "../warnings.js";
import { formatInterval } from "./estimates.js";
import { moneyOf, type RunView } from "./view.js";

/** Steps that only judge the estimate, and so are no part of its time. */
const CHECKS = ["standard procedure", "true losses"];

function timeCard({ data: { times }, proxies, results }: RunView): Card {
  const known = times.flatMap(({ step, seconds }) => (CHECKS.includes(step) ? [] : (seconds ?? [])));
  const standard = times.find(({ step }) => step === "standard procedure")?.seconds;
  return {
    label: "Time",
    value:
      known.length > 0
        ? formatDuration(known.reduce((sum, seconds) => sum + seconds)).replaceAll(/(?<=\d) /g, "\u00a0")
        : "-",
    notes: [
      proxies.length > 1 && `for all ${proxies.length} proxies`,
      standard != null &&
        `${formatDuration(standard)} more for the standard procedure at ${formatCount(results.standard?.innerPaths)} inner paths, on the scenarios that it does not share with stage two`,
    ],
  };
}

function answerCards(view: RunView, { estimate }: Answer): Html {
  const { money, results } = view;
  const level = formatShare(results.level);
  return cards([
    { label: `${level} VaR`, value: money(estimate.var), notes: ["the loss at which the tail starts"] },
    {
      label: `${level} CVaR`,
      value: money(estimate.cvar),
      notes: [
        `standard error ${money(estimate.cvarStandardError)}`,
        estimate.cvarBias !== null && `inner-noise bias ${money(estimate.cvarBias)}`,
        `95% interval ${formatInterval(estimate.cvarInterval, money).replaceAll(" ", "\u00a0")}`,
      ],
    },
    {
      label: "Budget",
      value: formatPercent(estimate.budget),
      notes: ["of the standard budget", estimate.audit && `plus ${formatPercent(estimate.auditBudget)} for the audit`],
    },
    timeCard(view),
  ]);
}

function auditSentence({ estimate: { audit } }: Answer, { money }: RunView): string {
  if (!audit) return "No audit checked the scenarios that were left out.";
  const opening = `An audit simulated ${formatCount(audit.scenarios)} of the scenarios that were left out, and found`;
  if (audit.found === 0) return `${opening} none that belongs in the tail.`;
  const shift = formatShift(audit, money);
  const effect =
    shift === money(0)
      ? "That leaves CVaR as it is"
      : `That puts CVaR about ${shift} too low, which the interval allows for`;
  return `${opening} ${formatCount(audit.found)} in the tail. ${effect}.`;
}

function account(view: RunView, answer: Answer): Html {
  const { results, money } = view;
  const { proxy, estimate } = answer;
  const paths = estimate.innerPaths === null ? "" : `, with ${formatCount(estimate.innerPaths)} inner paths each`;
  return paragraph(
    html`These figures come from the full simulation of the scenarios that the proxy <strong>${proxy.name}</strong> ranked worst: ${formatCount(estimate.scenarios)} out of ${formatCount(results.scenarios)} (a safety margin of ${formatShare(estimate.margin)})${paths}. `,
    estimate.scenarios < results.scenarios && auditSentence(answer, view),
    results.truth &&
      ` The true losses of the same scenarios give a VaR of ${money(results.truth.var)} and a CVaR of ${money(results.truth.cvar)}, and the proxy found ${formatPercent(estimate.tailMatch)} of their tail.`,
  );
}

function otherLevels(levels: readonly LevelResults[]): Content {
  const rows = levels.flatMap((results) => {
    const answer = pickAnswer(results);
    return answer ? { ...answer, level: results.level, money: moneyOf(results) } : [];
  });
  if (rows.length < 2) return null;
  return table(
    [
      { header: "Level", cell: ({ level }) => formatShare(level) },
      { header: "VaR", cell: ({ estimate, money }) => money(estimate.var) },
      { header: "CVaR", cell: ({ estimate, money }) => money(estimate.cvar) },
      { header: "95% interval", cell: ({ estimate, money }) => formatInterval(estimate.cvarInterval, money) },
      { header: "Budget", cell: ({ estimate }) => formatPercent(estimate.budget) },
      { header: "Proxy", text: true, cell: ({ proxy }) => nameCell(proxy.name) },
      { header: "Checks", text: true, cell: ({ estimate }) => !isTrusted(estimate) && alarm("failed") },
    ],
    rows,
  );
}

function warningsOf({ results }: RunView): string[] {
  const doubts = results.levels.flatMap((level) => {
    const answer = pickAnswer(level);
    if (!answer || isTrusted(answer.estimate)) return [];
    return `Do not rely on the figures at the ${formatShare(level.level)} level: every estimate of them failed its checks.`;
  });
  return [...doubts, ...results.warnings];
}

function failures({ results, answer }: RunView): Content {
  const all = results.levels.flatMap(({ proxies }) => proxies.flatMap(({ margins }) => margins));
  const failed = all.filter((estimate) => !isTrusted(estimate)).length;
  if (failed === 0 || failed === all.length) return null;
  return paragraph(
    alarm(`${failed} of this run's ${all.length} estimates failed a check.`),
    html` The <a href="#estimates">table of all estimates</a> marks ${failed === 1 ? "it" : "them"}.`,
    answer && isTrusted(answer.estimate) && " The headline estimate is not affected.",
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
  // A failed answer has its warning next to the figures. Warnings about other proxies wait until it is explained.
  const explanation = [account(view, answer), otherLevels(results.levels)];
  const body = isTrusted(answer.estimate) ? [explanation, warnings] : [warnings, explanation];
  return section("The answer", answerCards(view, answer), body, failures(view));
}

export function methodSection({ data, results }: RunView): Html {
  const tail = formatCount(chosenCount(results.level, 0, results.scenarios));
  const ranking = data.stageOneLosses
    ? html`<li><strong>Stage one</strong> gives every scenario a cheap, noisy loss, called its label.</li><li>A <strong>proxy</strong> ranks the scenarios, usually by learning from those labels.</li>`
    : html`<li>A <strong>proxy</strong> ranks the scenarios. It needs no stage-one simulation in this run.</li>`;
  return section(
    "The method",
    paragraph(
      `The tail is the worst ${formatShare(1 - results.level)} of the market scenarios: ${tail} of ${formatCount(results.scenarios)}. VaR is the loss at which it starts, and CVaR (also called CTE) is its mean loss. `,
      "An accurate loss needs an inner simulation of its own. The standard procedure pays for one in every scenario, although only the tail counts. This run spends its effort on the tail:",
    ),
    html`<ol>${ranking}<li><strong>Stage two</strong> runs the full simulation on the scenarios ranked worst: as many as the tail holds, plus a <strong>safety margin</strong>, which is a share of all the scenarios.</li></ol>`,
    paragraph(
      "VaR and CVaR come from stage two, never from a proxy's predictions. A poor proxy can only do harm by leaving out tail scenarios, which makes CVaR too low.",
      results.levels.length > 1 && ` The plots are of the ${formatShare(results.level)} level.`,
    ),
  );
}

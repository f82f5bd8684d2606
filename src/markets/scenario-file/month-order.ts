import { monthText } from "../../io/table/dates.js";
import { type RefuseLabel, readTimeAxis, type TimeLabel } from "../../io/table/time-axis.js";
import { quoted } from "../../text/wording.js";

export interface MonthOrder {
  /** The labels' indices, earliest first. */
  readonly order: readonly number[];
  /** The earliest time in months, or null for dates. */
  readonly firstTime: number | null;
}

/** Puts the distinct times of a scenario file in order, and refuses any step but one month. */
export function orderMonths(
  labels: readonly TimeLabel[],
  unit: string,
  notes: Set<string>,
  refuse: RefuseLabel,
): MonthOrder {
  const { months, isCalendar, notes: decided } = readTimeAxis(labels, unit, refuse);
  const order = months.map((_, index) => index).sort((a, b) => months[a] - months[b]);
  for (let at = 1; at < order.length; at++) {
    const step = months[order[at]] - months[order[at - 1]];
    if (step === 1) continue;
    const before = quoted(labels[order[at - 1]].text);
    const distance =
      step === 0 ? `${before} is in the same month` : `the time before it, ${before}, is ${step} months earlier`;
    refuse(order[at], `${distance}. The time step must be one month.`);
  }
  for (const note of decided) notes.add(note);
  const [first, last] = [months[order[0]], months[order[order.length - 1]]];
  if (isCalendar) notes.add(`The dates run from ${monthText(first)} to ${monthText(last)}.`);
  else if (first > 1 || first < 0)
    notes.add(`The times start at month ${first}, which counts as the contract's start.`);
  return { order, firstTime: isCalendar ? null : first };
}

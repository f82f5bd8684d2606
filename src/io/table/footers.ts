import { keyOf } from "./names.js";
import { filledLength, firstFilled, isNumberAt, type Row } from "./row.js";

const TOTAL = /^((grand |sub)?totals?|sum|summe|gesamt|average|mean):?$/i;
/** Keys of other statistics. "p5" and "q1" are not among them, as they are common ids. */
const STATISTICS: readonly RegExp[] = [
  /^(avg|mittelwert|median|min(imum)?|max(imum)?|count|variance|var|skew(ness)?|kurt(osis)?)$/,
  /^(sd|std|(st|std|standard)(dev(iation)?[sp]?|err(or)?)|vol(atility)?)$/,
  /^(\d*(st|nd|rd|th)?(percentile|pctl|quantile|quartile)\d*|(cte|cvar|tvar|var)[5-9]\d+|cte)$/,
];
const LONGEST_LABEL = 30;

function isStatistic(label: string): boolean {
  if (label.length > LONGEST_LABEL) return false;
  const key = keyOf(label);
  return STATISTICS.some((pattern) => pattern.test(key));
}

/** Whether a label is that of a total or another statistic. */
export function isSummaryLabel(label: string): boolean {
  return TOTAL.test(label) || isStatistic(label);
}

export function isSummary(row: Row): boolean {
  return isSummaryLabel(row.text(firstFilled(row)));
}

/** Tells of each row in turn whether it would be a summary or a footnote, if no data came after it. */
export function footerTest(width: number): (row: Row) => boolean {
  const statistics = new Set<string>();
  let [hasPlainRow, isAfterFooter] = [false, false];
  const isFooter = (row: Row): boolean => {
    const first = firstFilled(row);
    // pandas labels its quartiles "25%", "50%" and "75%".
    if (isNumberAt(row, first)) return isAfterFooter && width > 1 && row.text(first).endsWith("%");
    const label = row.text(first);
    if (TOTAL.test(label)) return true;
    if (!isStatistic(label))
      return width > 1 && filledLength(row) === first + 1 && /^\D.*(: |\s.+\s)|^[*#]/.test(label);
    // "max" is an id if it comes again, as in a long table, or if there is nothing above it to summarise.
    const isNew = !statistics.has(label);
    statistics.add(label);
    return isNew && hasPlainRow;
  };
  return (row) => {
    isAfterFooter = isFooter(row);
    hasPlainRow ||= !isAfterFooter && !isSummary(row);
    return isAfterFooter;
  };
}

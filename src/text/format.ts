// Numbers as people read them. A figure that is not known is a dash.

const UNKNOWN = "-";

// Making a format costs far more than using it.
const fixed: Intl.NumberFormat[] = [];
let plain: Intl.NumberFormat | undefined;

export function formatCount(value: number | null | undefined): string {
  return value == null ? UNKNOWN : Math.round(value).toLocaleString("en-US");
}

export function formatFixed(value: number | null | undefined, decimals: number): string {
  if (value == null) return UNKNOWN;
  fixed[decimals] ??= new Intl.NumberFormat("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  const text = fixed[decimals].format(value);
  return /^-[0.]+$/.test(text) ? text.slice(1) : text;
}

/** Rounds to so many significant digits. */
export function significant(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** A number that the user gave, with separators and only the decimals that it has. */
export function formatNumber(value: number): string {
  plain ??= new Intl.NumberFormat("en-US", { maximumSignificantDigits: 8 });
  return plain.format(value);
}

/** Formats amounts of money with the decimals that show `typical` to four figures. */
export function moneyFormat(typical: number): (value: number | null | undefined) => string {
  const decimals = typical === 0 ? 2 : Math.min(12, Math.max(0, 3 - Math.floor(Math.log10(Math.abs(typical)))));
  return (value) => formatFixed(value, decimals);
}

/** For errors, which span orders of magnitude within one column. */
export function threeFigures(value: number | null | undefined): string {
  return moneyFormat(10 * (value ?? 0))(value);
}

export function formatPercent(share: number | null | undefined, decimals = 1): string {
  return share == null ? UNKNOWN : `${formatFixed(100 * share, decimals)}%`;
}

/** A level or margin, with only the decimals that it has. */
export function formatShare(share: number): string {
  return `${Number((100 * share).toFixed(3))}%`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 9.95 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  if (whole >= 100 * 3600) return `${formatCount(whole / 86_400)} days`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** Lines of columns two spaces apart. The `left` columns are aligned left, and the others right. */
export function formatTable(rows: readonly (readonly string[])[], left: readonly number[] = [0]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    left.includes(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(1, Math.floor(Math.log10(Math.max(1, bytes)) / 3)));
  const amount = bytes / 1000 ** power;
  return `${formatFixed(amount, amount < 10 ? 1 : 0)} ${["kB", "MB", "GB", "TB"][power - 1]}`;
}

export function formatInterval(
  interval: readonly number[] | null | undefined,
  format: (value: number) => string,
): string {
  return interval?.map((end) => format(end)).join(" to ") ?? UNKNOWN;
}

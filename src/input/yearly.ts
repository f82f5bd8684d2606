// A monthly key, such as grossFee, may have a yearly twin, annualGrossFee. Parsing leaves only the monthly one.
import { formatShare, significant } from "../text/format.js";

/** The name of a monthly key's yearly twin, or the reverse. */
export function twinOf(key: string): string {
  const [, first, rest] = /^annual([A-Z])(.*)$/.exec(key) ?? [];
  return first ? first.toLowerCase() + rest : `annual${key.charAt(0).toUpperCase()}${key.slice(1)}`;
}

export function isYearly(key: string): boolean {
  return /^annual[A-Z]/.test(key);
}

/** A year's figure over a month's. */
function yearFactor(key: string): number {
  return /volatility$/i.test(key) ? Math.sqrt(12) : 12;
}

/** The settings with each yearly key turned into its monthly twin. */
export function resolveYearly<Settings extends object>(settings: Settings): Settings {
  const resolved: Record<string, unknown> = { ...(settings as object) };
  for (const [key, value] of Object.entries(settings).filter(([name]) => isYearly(name))) {
    delete resolved[key];
    // Rounding makes 0.045 a year the very number 0.00375, so that stored stages match either spelling.
    const monthly = (yearly: number): number => significant(yearly / yearFactor(key), 14);
    if (value !== undefined) resolved[twinOf(key)] = Array.isArray(value) ? value.map(monthly) : monthly(value);
  }
  return resolved as Settings;
}

/** For a monthly key given as a percentage, which is nearly always a year's. */
export function yearlyHint(key: string): (share: number) => string {
  return (share) => `It is a fraction per month. For ${formatShare(share)} a year, use ${twinOf(key)}, with ${share}.`;
}

/** A monthly figure as a year's percentage, such as "4.5%". */
export function perYear(monthly: number, key = "rate"): string {
  return formatShare(significant(monthly * yearFactor(key), 4));
}

/** The warning for a monthly key, named by its path, whose value looks like a year's. */
export function looksYearly(path: string, value: number | readonly number[]): string {
  const [values, key] = [[value].flat(), path.slice(path.lastIndexOf(".") + 1)];
  const meant = values.map(formatShare).join(" and ");
  const typed = typeof value === "number" ? value : `[${values.join(", ")}]`;
  const yearly = values.map((monthly) => perYear(monthly, key)).join(" and ");
  return `${path} is ${meant} a month, which is ${yearly} a year. If you meant ${meant} a year, write ${twinOf(key)}: ${typed} in its place.`;
}

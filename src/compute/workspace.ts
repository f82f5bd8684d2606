import { join } from "node:path";
import { UnusableError } from "../io/stamp.js";
import { quoted } from "../text/wording.js";

/** Where a run keeps things. The paths open from the current folder. */
export interface Workspace {
  readonly datasets: string;
  readonly models: string;
  readonly reports: string;
  /** The lock, and unfinished work. It is gone after a run that ends well. */
  readonly checkpoints: string;
}

export function workspaceOf(root: string, name: string): Workspace {
  return {
    datasets: join(root, "datasets", name),
    models: join(root, "models", name),
    reports: join(root, "reports", name),
    checkpoints: join(root, "checkpoints", name),
  };
}

/** The first key at which two sets of settings differ, as in "seed is 1 there and 2 here", or null. */
export function firstDifference(there: unknown, here: unknown, key = ""): string | null {
  const isGroup = (value: unknown): value is Record<string, unknown> =>
    typeof value === "object" && value !== null && !Array.isArray(value);
  if (!isGroup(there) || !isGroup(here)) {
    const isSame = JSON.stringify(there ?? null) === JSON.stringify(here ?? null);
    return isSame ? null : `${key} is ${quoted(there)} there and ${quoted(here)} here`;
  }
  for (const name of new Set([...Object.keys(here), ...Object.keys(there)])) {
    const difference = firstDifference(there[name], here[name], key ? `${key}.${name}` : name);
    if (difference) return difference;
  }
  return null;
}

export function requireSettings(path: string, stored: unknown, wanted: unknown): void {
  const difference = firstDifference(stored, wanted);
  if (difference) throw new UnusableError(`${path} was made with other settings: ${difference}.`);
}

/** What `open` gives, or null if that is absent, damaged or made with other settings. */
export async function ifUsable<Stored>(open: () => Promise<Stored>): Promise<Stored | null> {
  try {
    return await open();
  } catch (error) {
    if (error instanceof UnusableError) return null;
    throw error;
  }
}

/** What `open` gives. If that is unusable, the error says which command makes it. */
export async function madeBy<Stored>(command: string, open: () => Promise<Stored>): Promise<Stored> {
  try {
    return await open();
  } catch (error) {
    if (error instanceof UnusableError) error.message += ` Run "tailnest ${command}" with the same settings first.`;
    throw error;
  }
}

// What a reader has to say of its input, short of refusing it.
import { channel } from "node:diagnostics_channel";

/** Marks a note as a warning: the reading goes on, but may not be the one that the user meant. */
export function doubt(sentences: string): string {
  return `${sentences} Check this.`;
}

export function isDoubt(note: string): boolean {
  return /\bCheck this(: |\.$)/.test(note);
}

export function plainNotes(notes: readonly string[]): string[] {
  return notes.filter((note) => !isDoubt(note));
}

/** The warnings among the notes on a file, each under its name. */
export function doubtsAbout(path: string, notes: readonly string[]): string[] {
  return notes.filter(isDoubt).map((note) => `${path}: ${note}`);
}

/** Carries notes on settings and life tables, which are read far from any observer. The command line prints them. */
export const remarks = channel("tailnest:remarks");

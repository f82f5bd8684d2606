// The shell of every report, and the blocks of text in it. Tables are in table.ts, and plots in figure.ts.
import type { InputChecksum } from "../io/checksum.js";
import { type Content, type Html, html } from "./markup.js";
import { STYLESHEET } from "./stylesheet.js";

export interface Heading {
  readonly title: string;
  readonly subtitle: string;
}

/** A line would otherwise break at the hyphen of 2014-06. */
function withWholeDates(text: string): Content {
  return text.split(/(\d{4}(?:-\d\d)+)/).map((part, at) => (at % 2 === 1 ? html`<time>${part}</time>` : part));
}

/** A whole HTML file, with no script. Its policy forbids requests, and its empty icon stops the one for a favicon. */
export function page({ title, subtitle }: Heading, body: Content): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${STYLESHEET}</style>
</head>
<body>
<header><h1>${title}</h1><p>${withWholeDates(subtitle)}</p></header>
<main>${body}</main>
</body>
</html>
`.markup;
}

export function section(title: string, ...body: readonly Content[]): Html {
  return html`<section><h2>${title}</h2>${body}</section>\n`;
}

export function paragraph(...text: readonly Content[]): Html {
  return html`<p>${text}</p>\n`;
}

/** Small print, such as the meaning of a table's columns. */
export function notes(...text: readonly Content[]): Html {
  return html`<p class="notes">${text}</p>\n`;
}

export interface Card {
  readonly label: string;
  readonly value: string;
  /** Lines of small print, such as the standard error. */
  readonly notes?: readonly (string | null | false)[];
}

/** Headline figures, side by side. */
export function cards(items: readonly Card[]): Html {
  const card = ({ label, value, notes = [] }: Card): Html =>
    html`<div><dt>${label}</dt><dd class="value" style="--characters: ${value.length}">${value}</dd>${notes.map((note) => note && html`<dd class="note">${note}</dd>`)}</div>`;
  return html`<dl class="cards">${items.map(card)}</dl>\n`;
}

/** A red box of sentences, or nothing where there are none. */
export function warningBox(warnings: readonly string[]): Content {
  if (warnings.length === 0) return null;
  const items = warnings.map((warning) => html`<li>${warning.replace(/^(the|an?|with) /, capitalize)}</li>`);
  return html`<div class="warning" role="alert"><strong>${warnings.length === 1 ? "Warning" : "Warnings"}</strong><ul>${items}</ul></div>\n`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A step whose stored result another release of tailnest made. */
export interface OtherRelease {
  readonly step: string;
  readonly version: string;
}

export interface Provenance {
  /** YAML, with every default filled in. */
  readonly settings: string;
  readonly seed: number;
  readonly version: string;
  /** The day in UTC, such as 2026-03-31. */
  readonly date: string;
  readonly inputs: readonly InputChecksum[];
  readonly otherReleases?: readonly OtherRelease[];
}

/** The closing section. `command` runs the settings from a file named settings.yaml. */
export function reproduceSection({ settings, seed, version }: Provenance, command: string): Html {
  return section(
    "How to reproduce this report",
    html`<p>It was made by tailnest ${version} with seed ${seed}. Save the settings below as <code>settings.yaml</code> and run <code>${command}</code>.</p>`,
    html`<pre>${settings}</pre>`,
  );
}

// What a report rests on: its assumptions, its input files, and when and by what it was made.
import type { InputChecksum } from "../io/checksum.js";
import { type Content, type Html, html } from "./markup.js";
import { type OtherRelease, type Provenance, section } from "./page.js";

/** One line of a basis, such as the contract or what is left out. Rates are given by the year. */
export interface Assumption {
  readonly label: string;
  readonly words: string;
}

function fileLine({ path, sha256 }: InputChecksum): Html {
  return html`<dd>${path}<br>${sha256 ? html`<code>SHA-256 ${sha256}</code>` : "no checksum, as it cannot be read twice"}</dd>`;
}

function releaseLines(steps: readonly OtherRelease[]): Html[] {
  return Array.from(new Set(steps.map(({ version }) => version)), (version) => {
    const names = new Set(steps.flatMap((made) => (made.version === version ? made.step : [])));
    return html`<dd>Reused from tailnest ${version}: ${[...names].join(", ")}.</dd>`;
  });
}

/** It follows a page's answer. */
export function basisSection(
  assumptions: readonly Assumption[],
  { inputs, date, version, otherReleases = [] }: Pick<Provenance, "inputs" | "date" | "version" | "otherReleases">,
): Html {
  const row = (label: string, body: Content): Html => html`<div><dt>${label}</dt>${body}</div>\n`;
  const rows = [
    ...assumptions.map(({ label, words }) => row(label, html`<dd>${words}</dd>`)),
    row("Input files", inputs.length > 0 ? inputs.map(fileLine) : html`<dd>None.</dd>`),
    row("Made", html`<dd>On ${date} (UTC), by tailnest ${version}.</dd>${releaseLines(otherReleases)}`),
  ];
  return section("The basis", html`<dl class="basis" id="basis">${rows}</dl>`);
}

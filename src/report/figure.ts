import { type PlotOptions, plot, type ScaleOptions } from "@observablehq/plot";
// The one-file build loads in a third of the time of the main entry.
import { parseHTML } from "linkedom/worker";
import { formatNumber, significant } from "../text/format.js";
import { type Content, Html, html } from "./markup.js";
import type { Key, Pen } from "./palette.js";

/** A plot that is yet to be drawn. Those in plots/ make one, and so will any options for Plot. */
export interface Chart {
  readonly options: PlotOptions;
  readonly legend?: readonly Key[];
}

/** Every axis has a label. For shares, give `tickFormat: formatShare`. */
export type Axis = ScaleOptions & { readonly label: string };

export interface FigureText {
  /** The anchor in the page. */
  readonly id: string;
  readonly title: string;
  /** What the figure shows and how to read it. */
  readonly caption: Content;
}

const FULL = { width: 640, height: 340, marginTop: 14, marginRight: 26, marginBottom: 52, marginLeft: 82 };
const PANEL = { width: 260, height: 230, marginTop: 10, marginRight: 16, marginBottom: 44, marginLeft: 70 };
/** In rem. One or two panels grow to this, and no further. */
const WIDEST_PANEL = 17;
const COORDINATES = new Set(["d", "transform", "x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "width", "height"]);

const { document } = parseHTML("<!doctype html><html><body></body></html>");
const compact = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 8, notation: "compact" });

function formatTick(value: unknown): string {
  if (typeof value !== "number") return String(value);
  if (value !== 0 && Math.abs(value) < 1e-4) return significant(value, 8).toExponential();
  return (Math.abs(value) < 10_000 ? formatNumber(value + 0) : compact.format(value)).replace("-", "−");
}

function draw({ options }: Chart, size: typeof FULL, description: string): Html {
  const axis = { labelAnchor: "center", labelArrow: "none", tickFormat: formatTick, tickSize: 4 } as const;
  const svg = plot({
    ...size,
    ...options,
    x: { ...axis, ticks: size === FULL ? 5 : 3, ...options.x },
    y: { ...axis, ticks: size === FULL ? 6 : 4, grid: true, ...options.y },
    className: "plot",
    document,
  });
  svg.querySelector("style")?.remove();
  svg.setAttribute("role", "img");
  svg.removeAttribute("font-family");
  // A tenth of a pixel is as fine as a printer shows, and takes half the bytes.
  for (const element of svg.querySelectorAll("*")) {
    for (const name of element.getAttributeNames().filter((name) => COORDINATES.has(name))) {
      element.setAttribute(name, element.getAttribute(name)?.replace(/(\.\d)\d+(?![\de])/g, "$1") ?? "");
    }
  }
  return html`<svg aria-label="${description}"${new Html(svg.outerHTML.slice("<svg".length))}`;
}

/** A short stroke of a pen, to stand before a name. */
export function swatch({ color, dash }: Pen): Html {
  return html`<svg class="swatch" width="22" height="8" aria-hidden="true"><path d="M0,4H22" stroke="${color}" stroke-width="3" stroke-dasharray="${dash ?? "none"}"/></svg>`;
}

function legendOf(keys: readonly Key[]): Content {
  const distinct = [...new Map(keys.map((key) => [key.label, key])).values()];
  const items = distinct.map((key) => html`<li>${swatch(key)}${key.label}</li>`);
  return items.length > 0 && html`<ul class="legend">${items}</ul>`;
}

function frame({ id, title, caption }: FigureText, body: Html): Html {
  return html`<figure id="${id}"><h3>${title}</h3>${body}<figcaption>${caption}</figcaption></figure>\n`;
}

/** One plot, as wide as the text. Keep its axis labels under 50 characters across and 28 up. */
export function figure(text: FigureText, chart: Chart): Html {
  return frame(text, html`<div class="drawing">${legendOf(chart.legend ?? [])}${draw(chart, FULL, text.title)}</div>`);
}

export interface Panel extends Chart {
  readonly title: string;
}

/** Small plots in a grid, under one legend. Keep their axis labels under 24 characters. */
export function panelFigure(text: FigureText, panels: readonly Panel[]): Html {
  const drawn = panels.map(
    (panel) => html`<div><h4>${panel.title}</h4>${draw(panel, PANEL, `${text.title}: ${panel.title}`)}</div>`,
  );
  return frame(
    text,
    html`${legendOf(panels.flatMap(({ legend }) => legend ?? []))}<div class="panels" style="max-width: ${WIDEST_PANEL * panels.length}rem">${drawn}</div>`,
  );
}

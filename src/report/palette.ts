/** How a series is drawn. */
export interface Pen {
  readonly color: string;
  /** An SVG dash pattern. Solid if left out. */
  readonly dash?: string;
}

/** A pen, with its entry in the legend. */
export interface Key extends Pen {
  readonly label: string;
}

/** Hues from Okabe and Ito's and Paul Tol's schemes, which readers with colour blindness can tell apart. */
export const COLORS = {
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#009e73",
  pink: "#cc79a7",
  sky: "#56b4e9",
  vermilion: "#d55e00",
  indigo: "#332288",
  olive: "#999933",
  wine: "#882255",
  grey: "#767d87",
  black: "#1b1f24",
} as const;

/** For things that are not among a palette's series, such as a fund or an unhedged loss. */
export const NEUTRALS = { slate: "#2f4858", sand: "#b08d57" } as const;

export const DASHED = "7 4";
export const DOTTED = "2 3";

/** Black and grey are kept for what the series are measured against. */
const HUES = Object.values(COLORS).filter((color) => color !== COLORS.grey && color !== COLORS.black);
const DASHES = [undefined, DASHED, DOTTED, "9 3 2 3"];

export const TRUTH: Pen = { color: COLORS.black, dash: DASHED };
export const STANDARD: Pen = { color: COLORS.black, dash: DOTTED };

/** Gives each of `names` a pen of its own, to keep throughout a page. When the hues run out, the dashes change. */
export function palette(names: readonly string[]): (name: string) => Key {
  const distinct = [...new Set(names)];
  return (label) => {
    const index = distinct.indexOf(label);
    if (index < 0) return { label, color: COLORS.grey };
    return { label, color: HUES[index % HUES.length], dash: DASHES[Math.floor(index / HUES.length) % DASHES.length] };
  };
}

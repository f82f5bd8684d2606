// The pipelines of a comparison: one for each cell of the grid that its --vary flags span.
import { InputError } from "../input/error.js";
import { digest } from "../io/checksum.js";
import { type Override, splitAssignment } from "../spec/overrides.js";
import { parseYaml } from "../spec/yaml.js";
import { formatCount } from "../text/format.js";
import { formatValue } from "./report/comparison/results.js";
import type { Pipeline } from "./spec/pipeline.js";

const MAX_VALUES = 50;
/** Each cell is a whole run, with a dataset of its own on disk. */
const MAX_CELLS = 200;

export interface Variant {
  /** Each varied key's value in it. */
  readonly values: Readonly<Record<string, unknown>>;
  readonly pipeline: Pipeline;
}

/** One override for each value of a flag. */
function axisOf(vary: string): Override[] {
  const { path, text } = splitAssignment("--vary", vary);
  const source = `--vary ${vary}`;
  const values = parseYaml(`[${text}]`, source);
  if (!Array.isArray(values) || values.length < 1 || values.length > MAX_VALUES) {
    throw new InputError(`${source}: expected 1 to ${MAX_VALUES} values, as in stageOne.innerPaths=1,10,100.`);
  }
  const twice = values.map(formatValue).find((value, at, all) => all.indexOf(value) < at);
  if (twice !== undefined) throw new InputError(`${source}: has ${twice} twice.`);
  return values.map((value) => ({ path, value, source }));
}

function requireGrid(axes: readonly Override[][]): void {
  const keys = axes.map(([{ path }]) => path.join("."));
  for (const [at, key] of keys.entries()) {
    const later = keys.slice(at + 1).find((other) => `${key}.`.startsWith(`${other}.`));
    if (later === key) throw new InputError(`--vary names ${key} twice. Put its values in one flag.`);
    if (later) throw new InputError(`--vary ${later} would undo the earlier --vary ${key}. Swap the two flags.`);
  }
  const cells = axes.reduce((count, { length }) => count * length, 1);
  if (cells <= MAX_CELLS) return;
  const sizes = axes.map(({ length }) => length).join(" × ");
  throw new InputError(
    `the --vary flags make a grid of ${sizes} = ${formatCount(cells)} cells, but the limit is ${MAX_CELLS}.`,
  );
}

function nameOf(base: Pipeline, cell: readonly Override[]): string {
  const labels = cell.map(
    ({ path, value }) =>
      `${path.at(-1)}-${formatValue(value)
        .replaceAll(/[^\w.]+/g, "_")
        .slice(0, 30)}`,
  );
  const mark = digest(JSON.stringify(cell.flatMap(({ path, value }) => [path, value])));
  return `${base.name}-${labels.join("-").slice(0, 100)}-${mark.slice(0, cell.length > 1 ? 8 : 4)}`;
}

/** The last flag changes fastest. Each variant has a name of its own, and so its own place in the workspace. */
export async function variantsOf(
  loadWith: (cell: readonly Override[]) => Promise<Pipeline>,
  base: Pipeline,
  flags: readonly string[],
): Promise<Variant[]> {
  if (flags.length === 0) return [{ values: {}, pipeline: base }];
  const axes = flags.map(axisOf);
  requireGrid(axes);
  const cells = axes.reduce<Override[][]>(
    (rows, axis) => rows.flatMap((row) => axis.map((one) => [...row, one])),
    [[]],
  );
  const variants: Variant[] = [];
  for (const cell of cells) {
    const pipeline = await loadWith(cell);
    const values = Object.fromEntries(cell.map(({ path, value }) => [path.join("."), value]));
    variants.push({ values, pipeline: { ...pipeline, name: nameOf(base, cell) } });
  }
  return variants;
}

import { type Cell, GATES } from "../../kernels/recurrent.js";

export type NetworkType = "fnn" | Cell;

export interface Architecture {
  readonly type: NetworkType;
  /** The hidden layers of an FNN, or the recurrent layers of the others. Dropout follows each. */
  readonly units: readonly number[];
  readonly months: number;
  /** Inputs in each month. By default, 1. */
  readonly series?: number;
  /** The hidden layers give outputs for each month, and the loss is linear in their sum. */
  readonly head?: "sum";
  /** Of an FNN. By default, 1. */
  readonly outputs?: number;
}

/** The features of one scenario: the months of each series in turn. */
export function featureCount({ months, series = 1 }: Architecture): number {
  return months * series;
}

/** Whether the first layer takes a month at a time, and not the whole scenario. */
export function readsMonths({ type, head }: Architecture): boolean {
  return type !== "fnn" || head === "sum";
}

/** Units of the dense layer that reads the recurrent layers' outputs. */
export const HEAD_UNITS = 32;

/** One weight tensor's place in the flat vector that holds them all, in the stock model's order. */
export interface WeightBlock {
  readonly layer: "recurrent" | "dense";
  readonly role: "kernel" | "recurrentKernel" | "bias";
  readonly shape: number[];
  readonly start: number;
  readonly end: number;
}

export function weightBlocks({ type, units, months, series = 1, head, outputs = 1 }: Architecture): WeightBlock[] {
  const blocks: WeightBlock[] = [];
  const add = (layer: WeightBlock["layer"], role: WeightBlock["role"], ...shape: number[]): void => {
    const start = blocks.at(-1)?.end ?? 0;
    blocks.push({ layer, role, shape, start, end: start + shape.reduce((size, length) => size * length) });
  };
  let inputs = series;
  if (type !== "fnn") {
    for (const size of units) {
      add("recurrent", "kernel", inputs, GATES[type] * size);
      add("recurrent", "recurrentKernel", size, GATES[type] * size);
      add("recurrent", "bias", GATES[type] * size);
      inputs = size;
    }
  }
  if (!head) inputs *= months;
  for (const size of type === "fnn" ? [...units, outputs] : head ? [1] : [HEAD_UNITS, 1]) {
    add("dense", "kernel", inputs, size);
    add("dense", "bias", size);
    inputs = size;
  }
  return blocks;
}

export function parameterCount(architecture: Architecture): number {
  return weightBlocks(architecture).at(-1)?.end ?? 0;
}

import { filePath, label } from "../input/fields.js";
import type { RankerKind } from "./proxy.js";

/** Predictions that a model outside tailnest made. It learned from stage one, so it is charged for that. */
export const file: RankerKind = {
  keys: {
    file: filePath().describe("A table with an id and a prediction for every scenario."),
    column: label().optional().describe("The column of predictions, where that is not prediction."),
    sheet: label().optional().describe("The sheet that holds them, where the file is a workbook."),
  },
  usesStageOne: true,
  async rank({ predictions }) {
    if (!predictions) throw new Error("file needs its predictions");
    return { losses: predictions };
  },
};

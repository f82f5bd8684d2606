// The JSON document of a Lee-Carter fit. docs/reference/results.md explains each field.
import type { Population } from "../../mortality/deaths-file/layout.js";
import type { LeeCarterFit } from "./fit.js";

export interface MortalityFit extends LeeCarterFit {
  readonly schemaVersion: number;
  readonly files: { readonly model: string; readonly report: string };
  readonly model: "lee-carter";
  readonly sex: Population | null;
  readonly ages: readonly [youngest: number, oldest: number];
  readonly from: number;
  readonly to: number;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

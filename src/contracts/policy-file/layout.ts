import type { Row } from "../../io/table/row.js";
import type { Policy } from "../book/policy.js";
import type { Cells } from "./cells.js";
import type { FundList, Holdings } from "./funds.js";

/** What a layout reads for itself. */
export type PolicyTerms = Holdings & Pick<Policy, "count" | "fee" | "riderFee" | "death" | "living">;

/** One way to lay out a book. */
export interface Layout {
  readonly name: string;
  /** Its names for the columns that every layout has. */
  readonly columns: Readonly<Record<"id" | "product" | "sex" | "birth" | "issue" | "maturity" | "valuation", string>>;
  /** Whether every date is the first of a month, and a row shows the policy before that day's anniversary. */
  readonly isStartOfMonth: boolean;
  /** The product's name in its usual form. An unknown one is an error. */
  product(cells: Cells, row: Row): string;
  /** The other columns that a row of this product must have. */
  needs(product: string): string[];
  /** Checks the columns against the book's funds, and gives the reader of a row's terms. */
  termsReader(cells: Cells, funds: FundList, isTyped: boolean): (row: Row, product: string) => PolicyTerms;
}

import { tableOfKinds } from "../../input/kinds.js";
import { annuity, annuitySchema } from "./annuity.js";
import { kCallSchema, kOption, kPutSchema } from "./k-option.js";
import { qCallSpread, qCallSpreadSchema } from "./q-call-spread.js";

export const { schema: instrumentSchema, make: termsOf } = tableOfKinds(
  [
    [annuitySchema, annuity],
    [kCallSchema, kOption],
    [kPutSchema, kOption],
    [qCallSpreadSchema, qCallSpread],
  ],
  "annuity",
);

// The SOA's library also holds improvement scales, lapse rates and tables by calendar year, in the same two formats.
import { InputError } from "../../input/error.js";
import { quoted } from "../../text/wording.js";
import type { RatesRequest } from "./request.js";

const OTHER_CONTENT =
  /scale|lapse|termination|claim|incidence|factor|recovery|remarriage|persistency|accident|\bad&?[bd]\b/i;

/** Refuses a table whose metadata shows that its numbers are not the wanted ones. `key` is as `keyOf` gives it. */
export function checkMetadata({ path, content }: RatesRequest, key: string, values: readonly string[]): void {
  const [value = ""] = values;
  if (
    key === "contenttype" &&
    (content === "q" ? OTHER_CONTENT.test(value) : value !== "" && !/scale|improvement/i.test(value))
  ) {
    const wanted = content === "q" ? "a kind of mortality from all causes" : "a projection scale";
    throw new InputError(`${path}: its content type is ${quoted(value)}, but must be ${wanted}.`);
  }
  if (key === "scalingfactor" && Number(value) !== 0) {
    throw new InputError(
      `${path}: its scaling factor is ${quoted(value)}, but must be 0, so that its rates are as written.`,
    );
  }
  if (key.endsWith("axisname") && !/^[^,]*\bage\b[^,]*(,[^,]*dur?ation[^,]*)?$/i.test(values.join())) {
    const axes = values.map(quoted).join(" and ");
    throw new InputError(
      `${path}: has rates by ${axes}, but they must be by age${content === "q" ? ", or by age and duration" : " alone"}.`,
    );
  }
}

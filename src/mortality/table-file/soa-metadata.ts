// The SOA's library also holds improvement scales, lapse rates and tables by calendar year, in the same two formats.
import { InputError } from "../../input/error.js";
import { quoted } from "../../text/wording.js";

const OTHER_CONTENT = /scale|lapse|termination|claim|incidence|factor|recovery|remarriage|persistency/i;

/** Refuses a table whose metadata shows that its numbers are not q. `key` is as `keyOf` gives it. */
export function checkMetadata(path: string, key: string, values: readonly string[]): void {
  const [value = ""] = values;
  if (key === "contenttype" && OTHER_CONTENT.test(value)) {
    throw new InputError(`${path}: its content type is ${quoted(value)}, but must be a kind of mortality.`);
  }
  if (key === "scalingfactor" && Number(value) !== 0) {
    throw new InputError(`${path}: its scaling factor is ${quoted(value)}, but must be 0, so that its rates are q.`);
  }
  if (key.endsWith("axisname") && !/^[^,]*\bage\b[^,]*(,[^,]*duration[^,]*)?$/i.test(values.join())) {
    const axes = values.map(quoted).join(" and ");
    throw new InputError(`${path}: has rates by ${axes}, but they must be by age, or by age and duration.`);
  }
}

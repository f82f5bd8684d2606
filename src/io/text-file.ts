import { InputError } from "../input/error.js";
import { formatCount } from "../text/format.js";
import { withInputFile } from "./table/input-file.js";
import { LIMITS } from "./table/limits.js";
import { decodeFile } from "./table/text/decode.js";

/** The whole of a small text file, in any encoding that editors save, with every line ending in "\n". */
export function readTextFile(path: string): Promise<string> {
  return withInputFile(path, async (file, size) => {
    if (size > LIMITS.textFileBytes) {
      const limit = formatCount(LIMITS.textFileBytes);
      throw new InputError(
        `${path}: has ${formatCount(size)} bytes, but may have at most ${limit}. Is it the right file?`,
      );
    }
    let text = "";
    for await (const piece of decodeFile(path, file, size)) text += piece;
    return text.replace(/\r\n?/g, "\n");
  });
}

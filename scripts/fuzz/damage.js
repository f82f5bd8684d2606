// Ways to damage a file, each driven by a random stream.
import { unzipSync, zipSync } from "fflate";

const WORDS = [
  ...['"', ",", ";", "\t", " ", "\n", "\r", "\n\n", "#", "# ", "%", "-", "<", ">", "&", "\0", "\xff", "\xef\xbb\xbf"],
  ...["0", "1", "-1", "0.5", "1e308", "1e-320", "99999999999", "4294967296", "NaN", "#N/A", "XFD1048577", "2024-02-30"],
  ...["Total", "id", "month", "Date", "weight", "sex", "<f>A1</f>", "<v/>", "<row>", "</Axis>", "<Table>", "__proto__"],
];
const BYTES = [0, 1, 4, 8, 64, 127, 128, 254, 255];

function edit(bytes, stream, isText) {
  const below = (count) => Math.floor(stream.uniform() * count);
  const pick = (items) => items[below(items.length)];
  // Headers and metadata lie at the ends, and decide the most.
  const near = below(Math.min(bytes.length, 400));
  const at = pick([below(bytes.length), below(bytes.length), near, bytes.length - 1 - near]);
  const splice = (cut, ...put) => Buffer.concat([bytes.subarray(0, at), ...put, bytes.subarray(at + cut)]);
  const word = () => Buffer.from(pick(WORDS), "latin1");
  const onToken = () => {
    const tokens = bytes.toString("latin1").split(/([\w.]+)/);
    tokens[pick([below(tokens.length), below(Math.min(60, tokens.length))]) | 1] = pick(WORDS);
    return Buffer.from(tokens.join(""), "latin1");
  };
  const inPlace = [
    () => splice(1, Buffer.of(bytes[at] ^ (1 << below(8)))),
    () => splice(1, Buffer.of(pick(BYTES))),
    () => splice(4, Buffer.alloc(4, pick(BYTES))),
  ];
  const moving = [
    () => bytes.subarray(0, at),
    () => splice(below(200)),
    () => splice(0, ...Array(pick([1, 2, 300])).fill(bytes.subarray(at, at + below(200)))),
  ];
  const textual = [onToken, onToken, onToken, () => splice(below(3), word())];
  return pick(
    isText ? [...textual, ...textual, ...moving, ...inPlace] : [...inPlace, ...inPlace, ...inPlace, pick(moving)],
  )();
}

function edits(bytes, stream, isText) {
  let damaged = Buffer.from(bytes);
  for (let left = 1 + 4 * stream.uniform() ** 3; left >= 1 && damaged.length > 0; left--)
    damaged = edit(damaged, stream, isText);
  return damaged;
}

/** A damaged copy of a sample, and whether a checksum covers the damage. */
export function damage({ bytes, form }, stream) {
  if (form !== "zip" || stream.uniform() < 0.25)
    return { bytes: edits(bytes, stream, form === "text"), isSealed: form === "zip" || form === "gzip" };
  const parts = unzipSync(bytes);
  const names = Object.keys(parts);
  const name = names[Math.floor(stream.uniform() * names.length)];
  return { bytes: zipSync({ ...parts, [name]: edits(parts[name], stream, true) }), isSealed: false };
}

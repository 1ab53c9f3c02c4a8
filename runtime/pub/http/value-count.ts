import { FedloomError } from "../../model/errors.js";
import { DEFAULT_LIMITS, exceeded } from "../../model/limits.js";

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, OPEN_OBJECT, CLOSE_LIST, CLOSE_OBJECT] = new TextEncoder().encode(
  '"\\,[{]}',
);

/** What the punctuation of JSON says about its shape. */
interface Counts {
  values: number;
  depth: number;
  /** The members of the longest list or object. */
  width: number;
}

function countsOf(json: Uint8Array): Counts {
  const counts: Counts = { values: 0, depth: 0, width: 0 };
  const outerWidths: number[] = [];
  let [width, isInString] = [0, false];
  for (let index = 0; index < json.length && counts.depth <= DEFAULT_LIMITS.depth; index++) {
    const byte = json[index];
    if (byte === QUOTE) isInString = !isInString;
    else if (byte === BACKSLASH) index++;
    else if (isInString) continue;
    else if (byte === COMMA) {
      counts.values++;
      counts.width = Math.max(counts.width, ++width);
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      counts.values++;
      counts.depth = Math.max(counts.depth, outerWidths.push(width));
      width = 1;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) width = outerWidths.pop() ?? 0;
  }
  return counts;
}

/**
 * Refuses JSON with too many values, at a small part of the cost of parsing them. If `parse` would have refused it for
 * its depth or for one long list, the code is the one that `parse` gives.
 */
export function checkValueCount(json: Uint8Array, limit: number): void {
  if (json.length <= limit) return;
  const { values, depth, width } = countsOf(json);
  if (depth > DEFAULT_LIMITS.depth) throw exceeded(DEFAULT_LIMITS, "depth");
  if (values <= limit) return;
  if (width > DEFAULT_LIMITS.listLength) throw exceeded(DEFAULT_LIMITS, "listLength");
  throw new FedloomError("too-large", `The document has more than ${limit} values.`);
}

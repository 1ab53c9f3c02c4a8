/** The offset at which text stops being JSON. Engines word their errors differently, and often give no position. */
export function findSyntaxError(text: string): number {
  let at = 0;
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const found = pattern.test(text);
    if (found) at = pattern.lastIndex;
    return found;
  };
  const takeMark = (mark: string): boolean => {
    const found = take(/[ \t\r\n]*/y) && text[at] === mark;
    if (found) at++;
    return found;
  };
  const takeRestOfString = (): boolean => {
    while (take(/[ !#-[\]-\uffff]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y));
    return take(/"/y);
  };

  const closers: string[] = [];
  for (;;) {
    if (closers.at(-1) === "}" && !(takeMark('"') && takeRestOfString() && takeMark(":"))) return at;
    const closer = takeMark("{") ? "}" : takeMark("[") ? "]" : undefined;
    if (closer === undefined) {
      const scalar = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
      if (!(takeMark('"') ? takeRestOfString() : take(scalar))) return at;
    } else if (!takeMark(closer)) {
      closers.push(closer);
      continue;
    }
    while (takeMark(closers.at(-1) ?? "")) closers.pop();
    if (closers.length === 0 || !takeMark(",")) return at;
  }
}

/**
 * Other people's text for one line of a terminal, where it must not move the cursor, start a line or reverse the
 * direction of one. The escapes are JSON's, so JSON stays what it was.
 */
export function printable(text: string): string {
  const escaped = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, escaped);
}

/** The same for text whose line breaks are meant. */
export function printableLines(text: string): string {
  return text.split("\n").map(printable).join("\n");
}

import { isTaggedText, type LanguageMap, toArray } from "./value.js";

type Translation = readonly [language: string, text: string];

/** `de-CH` is served by `de-CH`, then by `de`, then by any other German. */
function lookUp(translations: readonly Translation[], locale: string): string | undefined {
  const subtags = locale.toLowerCase().split(/[-_]/);
  for (let length = subtags.length; length > 0; length--) {
    const range = subtags.slice(0, length).join("-");
    const found =
      translations.find(([tag]) => tag === range) ?? translations.find(([tag]) => tag.startsWith(`${range}-`));
    if (found) return found[1];
  }
  return undefined;
}

/** Of a field's strings, tagged text and map: that in the first locale that can be served, else the untagged, else any. */
export function pickText(
  content: unknown,
  defaultLanguage: string | undefined,
  map: LanguageMap | undefined,
  locales: string | readonly string[] | undefined,
): string | undefined {
  const items = toArray(content);
  const plain = items.find((item) => typeof item === "string");
  const tagged = items.filter(isTaggedText).map((item): Translation => [item["@language"] ?? "", item["@value"]]);
  const entries: Translation[] = [...Object.entries(map ?? {}), ...tagged];
  if (plain !== undefined && defaultLanguage !== undefined) entries.push([defaultLanguage, plain]);
  const translations = entries.map(([tag, text]): Translation => [tag.toLowerCase().replaceAll("_", "-"), text]);
  for (const locale of toArray(locales)) {
    const text = lookUp(translations, locale);
    if (text !== undefined) return text;
  }
  return plain ?? translations[0]?.[1];
}

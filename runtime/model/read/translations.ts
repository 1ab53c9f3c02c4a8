import { type Members, own, put, toArray } from "../value.js";

/** Adds a language map to a value's field, and returns the entries that have no room there. */
export function addTranslations(
  value: Members,
  key: string,
  map: Members,
  isNone: (language: string) => boolean,
): [language: string, text: unknown][] {
  const translations = (value[key] ?? {}) as Members;
  const rest: [string, unknown][] = [];
  for (const language in map) {
    for (const text of toArray(map[language])) {
      const held = own(translations, language);
      if (typeof text === "string" && held === undefined && !isNone(language)) put(translations, language, text);
      else if (text !== null && text !== held) rest.push([language, text]);
    }
  }
  value[key] = translations;
  return rest;
}

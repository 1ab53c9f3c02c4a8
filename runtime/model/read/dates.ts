const RFC_3339: RegExp =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/;
const LOOSE: RegExp =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:([+-]\d\d)(?::?(\d\d))?)?(?:Z|UTC|GMT)?)?$/i;

function isRfc3339(text: string): boolean {
  if (!RFC_3339.test(text)) return false;
  const day = (text.charCodeAt(8) - 48) * 10 + text.charCodeAt(9) - 48;
  return day <= 28 || (day <= 30 && !text.startsWith("02", 5)) || new Date(text.slice(0, 10)).getUTCDate() === day;
}

/** A date in RFC 3339, with its offset and precision kept. No zone is UTC. */
export function readDateTime(text: string): string | undefined {
  if (isRfc3339(text)) return text;
  const [, date, time = "00:00", seconds = ":00", hours, minutes = "00"] = LOOSE.exec(text.trim()) ?? [];
  const mended = `${date}T${time}${seconds.replace(",", ".")}${hours ? `${hours}:${minutes}` : "Z"}`;
  return isRfc3339(mended) ? mended : undefined;
}

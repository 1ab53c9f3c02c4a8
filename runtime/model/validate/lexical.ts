import { literalKindOf } from "../definitions.js";

const LANGUAGE_TAG: RegExp =
  /^(?:(?:[a-z]{2,3}(?:-[a-z]{3}){0,3}|[a-z]{4,8})(?:-[a-z]{4})?(?:-[a-z]{2}|-\d{3})?(?:-[a-z\d]{5,8}|-\d[a-z\d]{3})*(?:-[a-wyz\d](?:-[a-z\d]{2,8})+)*(?:-x(?:-[a-z\d]{1,8})+)?|[xi](?:-[a-z\d]{1,8})+)$/i;
const ZONE = "(?:Z|[+-]\\d\\d:\\d\\d)?$";

const PATTERNS: Readonly<Record<string, RegExp>> = {
  duration: /^-?P(?=.)(?:\d+Y)?(?:\d+M)?(?:\d+D)?(?:T(?=.)(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?$/,
  date: /*@__PURE__*/ new RegExp(`^-?\\d{4,}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\\d|3[01])${ZONE}`),
  time: /*@__PURE__*/ new RegExp(`^(?:[01]\\d|2[0-4]):[0-5]\\d:[0-5]\\d(?:\\.\\d+)?${ZONE}`),
};

/** Whether a tag is well formed under BCP 47. */
export function isLanguageTag(tag: string): boolean {
  return tag.length < 100 && LANGUAGE_TAG.test(tag);
}

function fitsSign(value: number, datatype: string): boolean {
  if (/^(?:nonNegative|unsigned)/.test(datatype)) return value >= 0;
  if (datatype === "nonPositiveInteger") return value <= 0;
  return datatype === "positiveInteger" ? value > 0 : datatype !== "negativeInteger" || value < 0;
}

const BITS: Readonly<Record<string, number>> = { byte: 8, short: 16, int: 32, long: 64 };

function fitsWidth(value: number, datatype: string): boolean {
  const isUnsigned = datatype.startsWith("unsigned");
  const bits = BITS[isUnsigned ? datatype.slice("unsigned".length).toLowerCase() : datatype];
  if (bits === undefined) return true;
  const limit = 2 ** (isUnsigned ? bits : bits - 1);
  return value >= -limit && value < limit;
}

/** Whether a literal that `parse` has read is also one of the datatype's own values. */
export function fitsDatatype(value: string | number | boolean, datatype: string): boolean {
  const kind = literalKindOf(datatype);
  if (typeof value === "boolean") return kind === "boolean";
  if (typeof value === "number") {
    if (kind !== "integer") return kind === "number";
    return Number.isInteger(value) && fitsSign(value, datatype) && fitsWidth(value, datatype);
  }
  if (kind !== "string") return kind === "dateTime" || kind === "iri";
  return datatype === "language" ? isLanguageTag(value) : (PATTERNS[datatype]?.test(value) ?? true);
}

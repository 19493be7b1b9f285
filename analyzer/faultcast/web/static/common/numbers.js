// Numbers as people type and read them, in the current language.
import { language } from "../language/index.js";

const local = (text) => (language === "uk" ? text.replace(".", ",") : text);
export const isNumber = (value) => typeof value === "number" && Number.isFinite(value);

export function figure(value, digits = 6) {
  if (!isNumber(value)) return value === null || value === undefined ? "–" : String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isExtreme = size !== 0 && (size < 1e-4 || size >= 1e9);
  return local(isExtreme ? rounded.toExponential().replace("+", "") : String(rounded));
}

/** With enough digits to show how far it is from 1; `rest` is 1 − value with all its own digits. */
export function chance(value, rest = 1 - value, digits = 6) {
  if (!isNumber(value) || !(rest > 0 && rest < 0.5)) return figure(value, digits);
  const nines = -Math.floor(Math.log10(rest));
  return nines > 9 ? `1 − ${figure(rest, 3)}` : figure(value, Math.max(digits, nines + 2));
}

export const percent = (share) => `${figure(100 * share, share < 1e-4 ? 1 : 3)}%`;

export const count = (value) =>
  isNumber(value) && value < 1e12 ? value.toLocaleString(language) : figure(value, 3);

/** For an input: every digit that a person could have typed. A computed value's long tail is not shown. */
export function typed(value) {
  if (!isNumber(value)) return String(value ?? "");
  const isComputed = Number(value.toPrecision(13)) !== value && Math.abs(1 - value) > 1e-4;
  const isExact = Number(value.toPrecision(15)) === value;
  return isComputed ? figure(value) : isExact ? figure(value, 15) : local(String(value));
}

/** A number, undefined for nothing, or else the text as it is, for the checks to mark. */
export function parseNumber(input) {
  const text = input.trim();
  if (!text) return undefined;
  if (language === "en" && /^[1-9]\d{0,2},\d{3}$/.test(text)) return text; // A thousand, or a decimal comma?
  const [, digits, percent] = text.replace(",", ".").match(/^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) *(%?)$/i) ?? [];
  const value = percent ? Number((digits / 100).toPrecision(15)) : Number(digits);
  return Number.isFinite(value) ? value : text;
}

/** Numbers with spaces or semicolons between them. What might be one number or two stays text. */
export function parseList(input) {
  const words = input.split(/,?\s*;\s*|,\s+|,$|\s+(?!\s|0\d\d\b)/).filter((word) => word.trim());
  const isDoubtful = (word) => language === "en" && /^[1-9]\d*,/.test(word);
  return words.map((word) => (isDoubtful(word) ? word : parseNumber(word)));
}

/** Files may hold numbers in quotes. */
export const fromFile = (value) =>
  typeof value === "string" && value.trim() && Number.isFinite(Number(value)) ? Number(value) : value;

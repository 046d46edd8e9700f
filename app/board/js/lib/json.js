// JSON that keeps a whole number of any size, such as another system's 64-bit id in `metadata`.
// As a JavaScript number it would be rounded, and sent back changed.

const LONG_WHOLE_NUMBER = /[:,[]\s*-?\d{16,}\s*[,}\]]/;

const keepDigits = (_, value, { source }) =>
  /^-?\d+$/.test(source) && !Number.isSafeInteger(value) ? JSON.rawJSON(source) : value;

/** A reviver is slow on a large plan, so it is used only where it may be needed. */
export function parse(text) {
  return JSON.parse(text, JSON.rawJSON && LONG_WHOLE_NUMBER.test(text) ? keepDigits : undefined);
}

export const copy = (value) => parse(JSON.stringify(value));

export const isObject = (value) => value?.constructor === Object;

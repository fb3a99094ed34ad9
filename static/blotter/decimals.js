// Exact sums of decimals held as text, to preview an edit. The server does the arithmetic that counts.

const PLACES = 12;
const ONE = 10n ** BigInt(PLACES);

function scaled(text) {
  const found = /^([-+]?)(\d{0,15})(?:\.(\d{0,10}))?$/.exec((text ?? "").trim().replace("−", "-"));
  if (!found || !(found[2] || found[3])) return null;
  return BigInt(found[1].replace("+", "") + (found[2] || "0") + (found[3] ?? "").padEnd(PLACES, "0"));
}

function written(number) {
  const size = number < 0n ? -number : number;
  const places = String(size % ONE).padStart(PLACES, "0").replace(/0+$/, "").padEnd(2, "0");
  return `${number < 0n ? "-" : ""}${size / ONE}.${places}`;
}

// Each gives a blank unless both are plain numbers.
const exactly = (work) => (first, second) => {
  const [a, b] = [scaled(first), scaled(second)];
  return a === null || b === null ? "" : written(work(a, b));
};

export const plus = exactly((a, b) => a + b);
export const minus = exactly((a, b) => a - b);
export const middle = exactly((a, b) => (a + b) / 2n);
export const isNumber = (text) => scaled(text) !== null;
export const signed = (text) => (scaled(text) > 0n ? `+${text}` : text);

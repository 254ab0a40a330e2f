import type { Range } from "./range.js";

export interface Tick {
  readonly value: number;
  readonly label: string;
}

const withMinus = (text: string): string => text.replace("e+", "e").replaceAll("-", "\u2212");

/** About `count` round values in a range, with just the digits that tell them apart. */
export function linearTicks([low, high]: Range, count: number): Tick[] {
  const rough = (high - low) / Math.max(1, count);
  const power = Math.floor(Math.log10(rough));
  const unit = [1, 2, 5, 10].find((factor) => rough <= 1.5 * factor * 10 ** power) ?? 10;
  const step = unit * 10 ** power;
  const first = Math.ceil(low / step - 1e-6);
  const length = Math.floor(high / step + 1e-6) - first + 1;
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const isPlain = largest >= 1e-3 && power < 5;
  return Array.from({ length: Math.min(length, 100) || 0 }, (_, i) => {
    const value = Number(`${(first + i) * unit}e${power}`);
    const decimals = Math.max(0, -power - (unit === 10 ? 1 : 0));
    const label = isPlain ? value.toFixed(decimals) : value === 0 ? "0" : value.toExponential();
    return { value, label: withMinus(label) };
  });
}

/** Powers of ten in a range, with 2 and 5 times them where it is short. */
export function logTicks([low, high]: Range, count: number): Tick[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high / low);
  if (decades < 0.7) return linearTicks([low, high], count);
  const stride = Math.ceil(decades / (count + 1));
  const isPlain = low >= 1e-4 && high < 1e6;
  return Array.from({ length: last - first + 1 }, (_, i) => first + i)
    .filter((power) => power % stride === 0)
    .flatMap((power) => (3 * decades <= count + 1 ? [1, 2, 5] : [1]).map((unit) => Number(`${unit}e${power}`)))
    .filter((value) => value >= low && value <= high)
    .map((value) => ({ value, label: withMinus(isPlain ? String(value) : value.toExponential()) }));
}

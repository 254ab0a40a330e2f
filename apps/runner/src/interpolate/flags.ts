import { invalid } from "@rbf/core";
import type { InterpolateOptions } from "@rbf/interpolate";
import type { ModelChoices } from "@rbf/suite/internal";
import { commaList } from "../arguments.js";

export interface InterpolateFlags extends ModelChoices {
  readonly at?: string;
  readonly save?: string;
  readonly out?: string[];
  readonly json?: boolean;
}

export const numberOrAuto =
  (option: string) =>
  (text: string): number | "auto" => {
    if (text.toLowerCase() === "auto") return "auto";
    if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
    throw invalid(`${option}: Expected a number or auto, but found "${text}".`);
  };

export const numberList =
  (option: string) =>
  (text: string): number[] => {
    const numbers = commaList(text).map((entry) => (entry === "" ? NaN : Number(entry)));
    if (numbers.every(Number.isFinite)) return numbers;
    throw invalid(`${option}: Expected numbers with commas between, but found "${text}".`);
  };

export function gridCounts(text: string): number[] {
  if (/^[1-9]\d*([x×,][1-9]\d*)*$/i.test(text)) return text.split(/\D/).map(Number);
  throw invalid(`--grid: Expected a count for each axis, such as 200x200, but found "${text}".`);
}

/** A length for each axis, or RATIO@DEGREES. */
export function anisotropyIn(text: string): InterpolateOptions["anisotropy"] {
  const numbers = numberList("--anisotropy")(text.replace("@", ","));
  if (!text.includes("@")) return numbers;
  if (numbers.length === 2) return { ratio: numbers[0], angle: (numbers[1] * Math.PI) / 180 };
  throw invalid(`--anisotropy: Expected RATIO@DEGREES, such as 3@45, but found "${text}".`);
}

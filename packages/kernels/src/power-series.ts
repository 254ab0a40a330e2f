import type { Radial } from "./kernel.js";

/** rᵖᵒʷᵉʳ (log · ln r + plain) */
export interface PowerTerm {
  readonly power: number;
  readonly log: number;
  readonly plain: number;
}

export const timesTerm = ({ power, log, plain }: PowerTerm, factor: number): PowerTerm => ({
  power,
  log: log * factor,
  plain: plain * factor,
});

export function laplacianOf({ power, log, plain }: PowerTerm, dimension: number): PowerTerm {
  const factor = power * (power + dimension - 2);
  return { power: power - 2, log: factor * log, plain: factor * plain + (2 * power + dimension - 2) * log };
}

/** The term whose Laplacian this is. */
export function antiLaplacianOf(term: PowerTerm, dimension: number): PowerTerm {
  const power = term.power + 2;
  const factor = power * (power + dimension - 2);
  const log = term.log / factor;
  return { power, log, plain: (term.plain - (2 * power + dimension - 2) * log) / factor };
}

/** A sum of terms, with its reduced derivatives, by Horner's rule. */
export function powerSeries(terms: readonly PowerTerm[]): Radial {
  const lowest = Math.min(...terms.map(({ power }) => power));
  const step = terms.every(({ power }) => (power - lowest) % 2 === 0) ? 2 : 1;
  const length = (Math.max(...terms.map(({ power }) => power)) - lowest) / step + 1;
  const hasLog = terms.some(({ log }) => log !== 0);
  const [logs, plains, atCentre] = [new Float64Array(5 * length), new Float64Array(5 * length), new Float64Array(5)];
  for (let { power, log, plain } of terms) {
    for (let k = 0, at = (power - lowest) / step; k <= 4; k++, at += length) {
      logs[at] += log;
      plains[at] += plain;
      if (power === 0 && log === 0) atCentre[k] += plain;
      [power, log, plain] = [power - 2, power * log, power * plain + log];
    }
  }
  return (r2, order, out) => {
    if (r2 === 0) {
      for (let k = 0; k <= order; k++) out[k] = atCentre[k];
      return;
    }
    const r = Math.sqrt(r2);
    const x = step === 2 ? r2 : r;
    const log = hasLog ? Math.log(r) : 0;
    let size = 1;
    for (let n = Math.abs(lowest); n > 0; n--) size *= r;
    if (lowest < 0) size = 1 / size;
    for (let k = 0; k <= order; k++, size /= r2) {
      let sum = 0;
      for (let at = (k + 1) * length - 1; at >= k * length; at--) sum = sum * x + (plains[at] + log * logs[at]);
      out[k] = size * sum;
    }
  };
}

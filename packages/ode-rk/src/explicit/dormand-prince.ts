import { termCount } from "../trajectory.js";
import { Stepper } from "./stepper.js";

/** The pair of orders 5 and 4 of Dormand and Prince, with Shampine's interpolant. It is written out, for speed. */
export class DormandPrince extends Stepper {
  readonly errorPower = 5;
  readonly stableLength = 3.3;
  private readonly k2 = this.u.slice();
  private readonly k3 = this.u.slice();
  private readonly k4 = this.u.slice();
  private readonly k5 = this.u.slice();
  private readonly k6 = this.u.slice();

  attempt(): void {
    const { t, h, system, u, next: y, error, rate: k1, k2, k3, k4, k5, k6, nextRate: k7 } = this;
    const n = u.length;
    const end = this.within(t + h);
    for (let i = 0; i < n; i++) y[i] = u[i] + h * (1 / 5) * k1[i];
    system.rate(t + 0.2 * h, y, k2);
    for (let i = 0; i < n; i++) y[i] = u[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
    system.rate(t + 0.3 * h, y, k3);
    for (let i = 0; i < n; i++) y[i] = u[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
    system.rate(t + 0.8 * h, y, k4);
    for (let i = 0; i < n; i++) {
      y[i] =
        u[i] + h * ((19372 / 6561) * k1[i] - (25360 / 2187) * k2[i] + (64448 / 6561) * k3[i] - (212 / 729) * k4[i]);
    }
    system.rate(t + (8 / 9) * h, y, k5);
    for (let i = 0; i < n; i++) {
      const early = (9017 / 3168) * k1[i] - (355 / 33) * k2[i] + (46732 / 5247) * k3[i];
      y[i] = u[i] + h * (early + (49 / 176) * k4[i] - (5103 / 18656) * k5[i]);
    }
    system.rate(end, y, k6);
    for (let i = 0; i < n; i++) {
      const early = (35 / 384) * k1[i] + (500 / 1113) * k3[i] + (125 / 192) * k4[i];
      y[i] = u[i] + h * (early - (2187 / 6784) * k5[i] + (11 / 84) * k6[i]);
    }
    system.rate(end, y, k7);
    for (let i = 0; i < n; i++) {
      const early = (71 / 57600) * k1[i] - (71 / 16695) * k3[i] + (71 / 1920) * k4[i];
      error[i] = h * (early - (17253 / 339200) * k5[i] + (22 / 525) * k6[i] - (1 / 40) * k7[i]);
    }
  }

  writePolynomials(out: Float64Array): void {
    const { h, u, next, rate: k1, k3, k4, k5, k6, nextRate: k7 } = this;
    for (let i = 0, at = 0; i < u.length; i++, at += termCount) {
      const change = next[i] - u[i];
      // The cubic through both ends and their rates, plus this multiple of θ²(1 − θ)².
      const bulge =
        h *
        ((-12715105075 / 11282082432) * k1[i] +
          (87487479700 / 32700410799) * k3[i] -
          (10690763975 / 1880347072) * k4[i] +
          (701980252875 / 199316789632) * k5[i] -
          (1453857185 / 822651844) * k6[i] +
          (69997945 / 29380423) * k7[i]);
      out[at] = u[i];
      out[at + 1] = h * k1[i];
      out[at + 2] = 3 * change - h * (2 * k1[i] + k7[i]) + bulge;
      out[at + 3] = h * (k1[i] + k7[i]) - 2 * change - 2 * bulge;
      out[at + 4] = bulge;
    }
  }
}

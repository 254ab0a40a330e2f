import { bdie, localIntegral, mbem } from "@rbf/bdie";
import type { MethodFactory } from "@rbf/core";
import { delay, fractional, kansa, rbfFd, modifiedGaussian, spaceTime } from "@rbf/kansa";
import { lmfs, mafs, mfs, sbm } from "@rbf/mfs-sbm";
import { latin } from "@rbf/latin";
import { rbfRk, rungeKutta, stiff } from "@rbf/ode-rk";
import { dim, rkhs, stableGaussian } from "@rbf/tensor";
import { auto } from "./auto.js";
import { sampledLod, wrappersOf } from "./random-methods.js";

/** Every method, one to a line, in the order in which lists show them. */
// prettier-ignore
export const methods: readonly MethodFactory<never>[] = [
  auto,
  rbfFd,
  kansa,
  spaceTime,
  modifiedGaussian,
  rkhs,
  stableGaussian,
  dim,
  mfs,
  sbm,
  mafs,
  lmfs,
  latin,
  delay,
  fractional,
  rbfRk,
  rungeKutta,
  stiff,
  bdie,
  localIntegral,
  mbem,
  sampledLod,
  ...wrappersOf(() => methods),
];

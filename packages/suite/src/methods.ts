import type { MethodFactory } from "@rbf/core";
import { delay, fractional, kansa, rbfFd, modifiedGaussian, spaceTime } from "@rbf/kansa";
import { lmfs, mafs, mfs, sbm } from "@rbf/mfs-sbm";
import { rbfRk, rungeKutta, stiff } from "@rbf/ode-rk";
import { auto } from "./auto.js";

/** Every method, one to a line, in the order in which lists show them. */
// prettier-ignore
export const methods: readonly MethodFactory<never>[] = [
  auto,
  rbfFd,
  kansa,
  spaceTime,
  modifiedGaussian,
  mfs,
  sbm,
  mafs,
  lmfs,
  delay,
  fractional,
  rbfRk,
  rungeKutta,
  stiff,
];

import type { MethodFactory } from "@rbf/core";
import { delay, fractional, kansa, rbfFd } from "@rbf/kansa";
import { mafs, mfs, sbm } from "@rbf/mfs-sbm";
import { rbfRk, rungeKutta, stiff } from "@rbf/ode-rk";
import { auto } from "./auto.js";

/** Every method, one to a line, in the order in which lists show them. */
// prettier-ignore
export const methods: readonly MethodFactory<never>[] = [
  auto,
  rbfFd,
  kansa,
  mfs,
  sbm,
  mafs,
  delay,
  fractional,
  rbfRk,
  rungeKutta,
  stiff,
];

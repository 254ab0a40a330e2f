import type { Schema } from "@rbf/core";
import type { CellList } from "@rbf/geometry";

const formulations = ["segregated", "perturbed", "neumann", "united", "united-all", "united-plain"] as const;
export type Formulation = (typeof formulations)[number];

const solvers = ["lu", "gmres", "series", "scaled-series", "damped-series"] as const;
export type SolverName = (typeof solvers)[number];

/** How the integrals are formed. */
export interface Scheme {
  /** By default `segregated`, or `perturbed` where only fluxes are given. */
  readonly formulation?: Formulation;
  /** Cuts the kernel off: smoothly at `radius`, or sharply at the cells round each node, which does not converge. */
  readonly localisation?: "none" | "smooth" | "patch";
  readonly radius?: number;
  /** Gauss points each way on cells, and twice as many near the source. By default chosen by distance and shape. */
  readonly cellOrder?: number;
  readonly edgeOrder?: number;
  /** How much of the double layer's density is integrated in closed form. */
  readonly doubleLayer?: "linear" | "quadratic" | "gauss";
  /** The rule for the single layer on an edge that ends at the source. */
  readonly singleLayer?: "linear" | "log-gauss";
  /** The r₀ of ln(r / r₀). By default twice the size of the domain, which keeps the single layer regular. */
  readonly unit?: number;
}

export interface BdieOptions extends Scheme {
  readonly mesh?: CellList;
  readonly solver?: SolverName;
  /** Also find the eigenvalues of I − A, which decide whether the series converges. */
  readonly spectrum?: boolean;
}

const listOf = (of: Schema, least: number): Schema => ({ type: "list", of, least });

export const bdieSchemas: { readonly [Key in keyof BdieOptions]-?: Schema } = {
  formulation: {
    type: "text",
    choices: formulations,
    about: "The integral equation. By default segregated, or perturbed where only fluxes are given.",
  },
  localisation: {
    type: "text",
    choices: ["none", "smooth", "patch"],
    about: "Cuts the kernel off, smoothly at a radius or at the cells round each node. By default none.",
  },
  radius: {
    type: "number",
    above: 0,
    about: "The radius of the smooth cut-off. By default 0.4 times the root of the area.",
  },
  cellOrder: {
    type: "integer",
    min: 1,
    max: 24,
    about: "Gauss points each way on a cell, doubled near the source. By default chosen by distance and shape.",
  },
  edgeOrder: { type: "integer", min: 1, max: 48, about: "Gauss points on an edge, 6 by default." },
  doubleLayer: {
    type: "text",
    choices: ["linear", "quadratic", "gauss"],
    about: "The part of the double layer's density that is integrated in closed form. By default linear.",
  },
  singleLayer: {
    type: "text",
    choices: ["linear", "log-gauss"],
    about: "The rule for the logarithm on an edge that ends at the source. By default linear.",
  },
  unit: { type: "number", above: 0, about: "The length r0 in ln(r / r0). By default twice the size of the domain." },
  mesh: {
    type: "record",
    keys: {
      points: listOf({ type: "list", of: { type: "number" }, length: 2 }, 3),
      cells: listOf(listOf({ type: "integer", min: 0 }, 3), 1),
    },
    required: ["points", "cells"],
    about: "Your own points, and cells that list three or four of them from 0. By default it makes triangles.",
  },
  solver: { type: "text", choices: solvers, about: "The solver of the linear system. By default lu." },
  spectrum: {
    type: "boolean",
    about: "Also finds and draws the eigenvalues of the series' iteration matrix. By default false.",
  },
};

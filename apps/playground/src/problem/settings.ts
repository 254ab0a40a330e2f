import type { Schema } from "@rbf/core";
import type { Settings } from "../protocol.js";

/** The ranges that `solve` takes. */
export const settingSchemas: Readonly<Record<keyof Settings, Schema>> = {
  tol: { type: "number", above: 0, max: 1 },
  nodes: { type: "integer", min: 2 },
  samples: { type: "integer", min: 2 },
};

import { describe } from "vitest";
import { methodNamed, methods } from "../src/index.js";
import { conformance } from "./conformance.js";

/** Methods for random inputs wrap the others, and have their own tests against closed forms. */
const deterministic = methods.map(({ about }) => about.name).filter((name) => !["chaos", "monte-carlo"].includes(name));

describe.each(deterministic)("%s", (name) => conformance(methodNamed(name)));

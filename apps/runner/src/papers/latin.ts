import table from "../../../../test-fixtures/published/latin.json";
import type { Paper } from "../reproduce/paper.js";
import { frontCases } from "./latin/fronts.js";
import { rodCases } from "./latin/rod.js";

export const latinThesis: Paper = { name: "latin", table, cases: { ...rodCases, ...frontCases } };

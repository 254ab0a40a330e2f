/** The extensions that a solution can be written to. */
export const resultFormats: readonly string[] = [".csv", ".json", ".vtu", ".pvd", ".png", ".svg", ".html"];

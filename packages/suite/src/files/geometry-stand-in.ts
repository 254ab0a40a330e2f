import { invalid, type Domain, type Scope } from "@rbf/core";
import * as geometry from "@rbf/geometry";

interface Shapes {
  shapeFrom?(description: unknown, constants: Scope, readFile?: (path: string) => Uint8Array): Domain;
  projectionOf?(domain: Domain): ((longitude: number, latitude: number) => [number, number]) | undefined;
  outlineOf?(domain: Domain): { points: Float64Array; piece: number }[];
  surfaceOf?(domain: Domain): { vertices: Float64Array; triangles: Int32Array };
}
const missing = (): never => {
  throw invalid("This shape is not available.");
};
export const {
  shapeFrom = missing,
  projectionOf = () => undefined,
  outlineOf = missing,
  surfaceOf = missing,
} = geometry as Shapes;

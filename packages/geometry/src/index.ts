// Shapes.
export { difference, intersection, interval, union } from "./combinations.js";
export { curve, disk, ellipse, outline, polygon, rectangle, type CurveDescription } from "./plane/shapes.js";
export { ball, box, cylinder, surface, type SurfaceDescription } from "./solid/shapes.js";
export { polyhedron, type Mesh } from "./solid/mesh.js";
export { shapeFromFile, type FileDescription } from "./files/file.js";
export { projectionOf, type Projection } from "./files/projection.js";
export { shapeFrom, shapeSchemas, type ReadFile } from "./description.js";
export type { ParametricFormula } from "./parametric.js";

// What methods and pictures ask of a shape.
export { asShape } from "./shape.js";
export type { BoundaryNodes, Corner, Hit, Operation, Shape, Sounding } from "./shape.js";
export { outlineOf, surfaceOf } from "./drawing.js";
export { negativeSide, type Level } from "./level.js";
export { boundaryLoops, type BoundaryArc } from "./plane/boundary-loops.js";

// Boxes and mapped blocks.
export { blockOf, boxOf, type Block } from "./block/block.js";
export type { ChainRule, ChainTerm } from "./block/chain-rule.js";

// Nodes and neighbours.
export { scatterNodes, type NodeOptions, type NodeSet } from "./nodes/nodes.js";
export { boundaryCones, gradedSpacing, type Cone, type Grading, type Resolution } from "./nodes/spacing.js";
export { PointTree } from "./search/point-tree.js";

// Boundary elements and cells.
export { cellsFrom, type CellList, type Cells } from "./cells/cells.js";
export { nodesOnPolygon, polygonNodes, type PolygonNodes } from "./cells/polygon.js";
export { triangulate } from "./cells/triangulate.js";
export { givenNodes, spacingAmong } from "./nodes/given.js";
export { StencilTree } from "./search/stencil-tree.js";
export { latticeIn } from "./nodes/lattice.js";

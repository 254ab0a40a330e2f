export { PointTree } from "./point-tree.js";

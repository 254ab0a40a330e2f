import { formatPoint, RbfError, type Sites } from "@rbf/core";
import { StencilTree } from "@rbf/geometry";
import type { Stencils } from "@rbf/kernels";
import type { Cloud } from "./cloud.js";

const mostBlocked = 1e6;

/** Each node's nearest points among those that it can see, so that no stencil reaches across a slot or a crack. */
export class Neighborhoods {
  /** The nodes that could not find enough points. The spacing is too coarse there. */
  readonly starved: number[] = [];
  private readonly members: Int32Array;
  private readonly tree: StencilTree;
  /** Lines of sight join eyes: an inner node is its own, and a boundary node's lies a little inside. */
  private readonly eyes: Float64Array;
  /** For each point, those too near to share a stencil with it. */
  private readonly rivals: (number[] | undefined)[];
  private readonly stamps: Int32Array;
  private stamp = 0;
  /** Pairs of nodes that do not see each other. The nodes of one inlet or small body all ask about the same pairs. */
  private readonly blocked = new Set<number>();

  constructor(
    readonly cloud: Cloud,
    private readonly size: number,
    tick?: (fraction: number) => void,
  ) {
    const { nodes, shape, points, count, nodeOf } = cloud;
    const { dimension, boundary, spacings } = nodes;
    this.tree = new StencilTree(points, dimension);
    this.eyes = nodes.points.slice();
    this.stamps = new Int32Array(count);
    this.rivals = new Array<undefined>(count).fill(undefined);
    const room = spacings.slice();
    for (let i = 0; i < boundary.weights.length; i++) {
      const inward = boundary.normals.slice(i * dimension, (i + 1) * dimension).map((v) => -v);
      room[i] = shape.cast(this.eye(i), inward, "out", spacings[i])?.distance ?? spacings[i];
      inward.forEach((v, axis) => (this.eyes[i * dimension + axis] += Math.min(0.3 * spacings[i], room[i] / 2) * v));
    }
    for (let i = 0; i < count; i++) {
      if (nodeOf[i] >= boundary.weights.length) continue;
      for (const j of this.tree.within(points, 0.4 * room[nodeOf[i]], i * dimension)) {
        if (nodeOf[j] === nodeOf[i]) continue;
        (this.rivals[i] ??= []).push(j);
        (this.rivals[j] ??= []).push(i);
      }
    }
    this.members = new Int32Array(nodes.count * size);
    const usual = Math.min(count, Math.ceil(1.15 * size) + 2);
    const [indices, squared] = [new Int32Array(usual), new Float64Array(usual)];
    for (let i = 0; i < nodes.count; i++) {
      if (i % 2048 === 0) tick?.(i / nodes.count);
      let isFull = this.gather(i, indices, squared, false);
      for (let wider = 2 * usual; !isFull && wider <= 16 * usual; wider *= 2) {
        const reach = Math.min(count, wider);
        isFull = this.gather(i, new Int32Array(reach), new Float64Array(reach), wider >= 8 * usual);
      }
      if (!isFull) this.starved.push(i);
      if (this.blocked.size > mostBlocked) this.blocked.clear();
    }
    this.blocked.clear();
  }

  /** The first `size` members of each neighbourhood. */
  stencils(size: number): Stencils {
    const { points, nodes } = this.cloud;
    if (this.starved.length > 0) {
      const place = formatPoint(
        points.subarray(this.starved[0] * nodes.dimension, (this.starved[0] + 1) * nodes.dimension),
      );
      throw new RbfError("singular", `The node at ${place} sees fewer than ${this.size} others.`, {
        remedy: "Use more nodes, or a lower degree.",
      });
    }
    if (size === this.size) return { points, size, members: this.members };
    const members = new Int32Array(nodes.count * size);
    for (let i = 0; i < nodes.count; i++) members.set(this.around(i, size), i * size);
    return { points, size, members };
  }

  /** A node, its ghost, and then its nearest points. */
  around(node: number, count: number): Int32Array {
    return this.members.subarray(node * this.size, node * this.size + Math.min(count, this.size));
  }

  /** For each site, the nearest node that sees it. */
  owners({ points, normals }: Sites): Int32Array {
    const { shape, nodes, nodeOf, count } = this.cloud;
    const { dimension } = nodes;
    const [nearest, several] = [new Int32Array(1), new Int32Array(Math.min(count, 16))];
    const place = new Float64Array(dimension);
    return new Int32Array(points.length / dimension).map((_, i) => {
      this.tree.nearest(points, nearest, undefined, i * dimension);
      const node = nodeOf[nearest[0]];
      for (let axis = 0; axis < dimension; axis++) {
        place[axis] =
          points[i * dimension + axis] - 0.01 * nodes.spacings[node] * (normals?.[i * dimension + axis] || 0);
      }
      if (shape.sees(place, this.eye(node))) return node;
      this.tree.nearest(place, several);
      return nodeOf[several.find((j) => shape.sees(place, this.eye(nodeOf[j]))) ?? node];
    });
  }

  private eye(node: number): Float64Array {
    const { dimension } = this.cloud.nodes;
    return this.eyes.subarray(node * dimension, (node + 1) * dimension);
  }

  private relaySees(relay: number, node: number): boolean {
    const pair = relay * this.cloud.nodes.count + node;
    if (this.blocked.has(pair)) return false;
    if (this.cloud.shape.sees(this.eye(relay), this.eye(node))) return true;
    this.blocked.add(pair);
    return false;
  }

  /** Fills one neighbourhood from the nearest candidates. In a narrow inlet, what a member sees may count too. */
  private gather(node: number, candidates: Int32Array, squared: Float64Array, isRelayed: boolean): boolean {
    const { shape, nodes, points, ghostOf, nodeOf } = this.cloud;
    const { size, members, stamps, rivals } = this;
    const [first, stamp, eye] = [node * size, ++this.stamp, this.eye(node)];
    let filled = 0;
    const take = (j: number): void => {
      stamps[j] = stamp;
      members[first + filled++] = j;
    };
    const isFree = (j: number): boolean => {
      const own = rivals[j];
      return stamps[j] !== stamp && !(own && own.some((rival) => stamps[rival] === stamp));
    };
    take(node);
    if (ghostOf[node] >= 0) take(ghostOf[node]);
    this.tree.nearest(points, candidates, squared, node * nodes.dimension);
    const isOpen = !shape.hasObstacle(eye, Math.sqrt(squared[squared.length - 1]) + 2 * nodes.spacings[node]);
    for (let k = 0; k < candidates.length && filled < size; k++) {
      const j = candidates[k];
      if (isFree(j) && (isOpen || shape.sees(eye, this.eye(nodeOf[j])))) take(j);
    }
    for (let before = 0; isRelayed && filled > before && filled < size; ) {
      const relays = members.slice(first + before, first + filled);
      before = filled;
      for (const j of candidates) {
        if (filled < size && isFree(j) && relays.some((relay) => this.relaySees(nodeOf[relay], nodeOf[j]))) take(j);
      }
    }
    return filled === size;
  }
}

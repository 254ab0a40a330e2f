import { axes, type Expression } from "./expression.js";

const precedence: Readonly<Record<string, number>> = {
  or: 1,
  and: 2,
  "<": 4,
  "<=": 4,
  "==": 4,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "^": 8,
};
const signPrecedence = 7;

/** An expression as text, for messages. It is cut off at about `room` characters. */
export function formatExpression(root: Expression, room = 70): string {
  let nodesLeft = room;
  const write = (e: Expression, outer: number): string => {
    if (nodesLeft-- <= 0) return "...";
    const list = (args = e.args): string => `(${args.map((arg) => write(arg, 0)).join(", ")})`;
    const grouped = (own: number, text: string): string => (own < outer ? `(${text})` : text);
    switch (e.kind) {
      case "number":
        return grouped(e.value < 0 ? signPrecedence : 9, String(Number(e.value.toPrecision(6))));
      case "variable":
        return e.name;
      case "unknown": {
        const by = e.derivative.map((order, i) => axes[i].repeat(order)).join("");
        const moved = e.args.filter((arg, i) => arg.kind !== "variable" || arg.name !== axes[i]);
        return (by ? `d${by}(${e.name})` : e.name) + (moved.length > 0 ? list(moved) : "");
      }
      case "derivative":
        return `d${e.axis}${list()}`;
      case "opaque":
        return e.source.name + "'".repeat(e.orders.reduce((a, b) => a + b, 0));
      case "inside":
        return `inside(${e.name})`;
      case "operation": {
        if (e.name === "negate") return grouped(signPrecedence, `-${write(e.args[0], signPrecedence)}`);
        const own = precedence[e.name];
        if (own === undefined) return e.name + list();
        if (e.name === "^") return grouped(own, `${write(e.args[0], own + 1)}^${write(e.args[1], own)}`);
        return grouped(own, `${write(e.args[0], own)} ${e.name} ${write(e.args[1], own + 1)}`);
      }
      default:
        return e.kind + list();
    }
  };
  const text = write(root, 0);
  return text.length > room ? `${text.slice(0, room)}...` : text;
}

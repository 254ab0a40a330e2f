import type { MethodFactory } from "@rbf/core";

/** Every method, one to a line, in the order in which lists show them. */
// prettier-ignore
export const methods: readonly MethodFactory<never>[] = [
];

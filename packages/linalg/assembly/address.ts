export function address(offset: i32): usize {
  return (offset as usize) << 3;
}

/** The offset of a thread's own 36 pages, which follow the module's data. src/engine/wasm.ts sets them aside. */
export function workspaceOf(thread: i32): i32 {
  return (2 + 36 * thread) * 8192;
}

/** Where one of several tasks starts among `count` items. Shares are multiples of 8, so that tiles stay full. */
export function shareStart(count: i32, task: i32, tasks: i32): i32 {
  const eighths = ((count + 7) >> 3) as i64;
  return min(count, 8 * (((eighths * task) / tasks) as i32));
}

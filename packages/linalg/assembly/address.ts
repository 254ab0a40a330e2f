export function address(offset: i32): usize {
  return (offset as usize) << 3;
}

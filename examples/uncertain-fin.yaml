# rbf solve examples/uncertain-fin.yaml --out fin.png
title: A cooling fin whose alloy and film coefficient are uncertain (SI units, degrees above the air)
domain:
  interval: { from: 0, to: 0.08 }
define:
  thickness: 0.002
random:
  k: { normal: [180, 10] }
  h: { uniform: [20, 60] }
equation: k * thickness * dxx(u) = 2 * h * u
boundary:
  left: u = 70
  right: dn(u) = 0
outputs:
  heatPerMetre: total(k * thickness * dn(u), left)

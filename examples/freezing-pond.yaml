# rbf solve examples/freezing-pond.yaml --tol 3e-3
# The latent heat is a jump in what is stored, so auto hands this to latin.
title: Ice growing on a still pond through a cold week (SI units, degrees Celsius)
domain:
  interval: { from: 0, to: 0.6 }
time: [0, 7 * 86400]
unknowns: [T]
define:
  enthalpy: if(T > 0, 3.34e8 + 4.2e6 * T, 1.9e6 * T)
  k: if(T > 0, 0.57, 2.2)
  air: -10 + 4 * sin(2 * pi * t / 86400)
equation: dt(enthalpy) = dx(k * dx(T))
boundary:
  left: k * dn(T) = 20 * (air - T)
  right: T = 4
initial: T = 4
outputs:
  iceThickness: total(if(T > 0, 0, 1))

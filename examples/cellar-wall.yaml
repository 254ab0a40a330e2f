# rbf solve examples/cellar-wall.yaml --tol 1e-6
# Smooth data over a long span: space-time covers the year with a few slabs.
title: The seasons soaking through a cellar wall and the earth behind it (metres, days, degrees Celsius)
domain:
  interval: { from: 0, to: 3 }
time: [0, 365]
define:
  diffusivity: 0.05
  air: 4 + 8 * (1 - cos(2 * pi * t / 365))
equation: dt(u) = diffusivity * dxx(u)
boundary:
  left: dn(u) = 10 * (air - u)
  right: dn(u) = 0
initial: u = 4
outputs:
  meanTemperature: total(u) / 3
method: space-time

# rbf solve examples/gusty-channel.yaml --tol 1e-2 --samples 200 --out channel.png
title: A warm patch that drifts down a channel under gusts of wind
domain:
  rectangle: { from: [0, 0], to: [3, 1] }
time: [0, 1]
random:
  gusts: { noise: exp(-(x - x2)^2 - (y - y2)^2) }
equation: dt(u) + dx(u) = 0.1 * lap(u) + 0.1 * gusts
boundary:
  all: u = 0
initial: u = x * (3 - x) * exp(-(x - 1)^2) * sin(pi * y)

# rbf solve examples/foxes-and-rabbits.yaml --tol 1e-6 --out cycle.svg
title: Rabbits and foxes that settle into a cycle (hundreds, years)
time: [0, 120]
unknowns: [rabbits, foxes]
define:
  eaten: rabbits * foxes / (1 + rabbits)
equation:
  - dt(rabbits) = rabbits * (1 - rabbits / 4) - eaten
  - dt(foxes) = 0.9 * eaten - 0.45 * foxes
initial: [rabbits = 1.2, foxes = 1.4]
method: rbf-rk

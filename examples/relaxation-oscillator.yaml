# rbf solve examples/relaxation-oscillator.yaml --out circuit.svg
# The method auto starts with explicit steps, finds the equation stiff, and changes to the method stiff.
title: Van der Pol's circuit with strong damping
time: [0, 1000]
equation: dtt(u) = 300 * (1 - u^2) * dt(u) - u
initial: [u = 2, dt(u) = 0]

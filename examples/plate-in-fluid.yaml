# rbf solve examples/plate-in-fluid.yaml --tol 1e-6 --out plate.svg
# The equation of Bagley and Torvik. The fluid's drag is the derivative of order 3/2.
title: A plate on a spring in a viscous fluid, pushed for one second
time: [0, 30]
equation: dtt(u) + 0.5 * caputo(u, 1.5) + 0.5 * u = if(t < 1, 8, 0)
initial: [u = 0, dt(u) = 0]
method: fractional

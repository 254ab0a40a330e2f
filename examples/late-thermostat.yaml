# rbf solve examples/late-thermostat.yaml --tol 1e-8 --out room.svg
title: A heater that switches on what the room was like five minutes before (degrees Celsius, minutes)
time: [0, 180]
unknowns: [T]
define:
  heating: if(T(t - 5) < 20, 0.5, 0)
equation: dt(T) = heating - (T - 5) / 60
history: T = 14
method: delay

title: A tapered concrete canopy, built into a wall, under its weight and snow (SI units)
domain:
  polygon:
    points: [[0, 0], [4, 0], [3.4, 1.8], [0.6, 1.8]]
    names: [wall, east, front, west]
define:
  thickness: 0.2 - 0.05 * y
physics:
  plate: { D: 30e9 * thickness^3 / (12 * (1 - 0.2^2)), nu: 0.2, load: 25000 * thickness + 1200 }
boundary:
  wall: clamped
  rest: free
outputs:
  bending: My
  sag: peak(w)
method: stable-gaussian

# Kelvin's solutions, with sources that place themselves outside the rim and inside the bore.
title: An oval steel lug with oil pressure in its bore (millimetres and megapascals)
domain:
  difference:
    - ellipse: { center: [0, 0], radii: [40, 28], name: rim }
    - disk: { center: [8, 0], radius: 12, name: bore }
physics:
  elasticity: { E: 210000, nu: 0.3, plane: strain }
boundary:
  bore: [tx = -50 * nx, ty = -50 * ny]
  rim: fixed
outputs:
  worstStress: peak(mises)
method: mfs

# Two debonded areas under a wheel, with multipliers on the rim.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 0.229, young: 23.7e9, poisson: 0.293}
    - {thickness: 0.457, young: 552e6, poisson: 0.347}
    - {thickness: 1.58, young: 47.4e6, poisson: 0.165}
  interfaces:
    - {bonded: true, patches: [{circle: {radius: 0.54}, coulomb: 0.505}]}
    - {bonded: true, patches: [{circle: {radius: 0.632}, coulomb: 0.327}]}
  foundation: {winkler: 4.26e6}
  loads: [{force: 17617.5238137658, pressure: 472000}]
discretization: {multiplier: p1-rim}

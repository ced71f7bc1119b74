# Without its weight, the asphalt lifts off the base without end.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 161 mm, young: 4885 MPa, poisson: 0.35}
    - {thickness: 260 mm, young: 314 MPa, poisson: 0.35}
    - {thickness: infinite, young: 179 MPa, poisson: 0.35}
  interfaces: [{coulomb: 0.5}, bonded]
  loads: [{circle: {radius: 150 mm}, force: 50 kN}]
discretization: {element: p2}
probes: [{name: centre, at: [0], depth: 0}]

# The axisymmetric road of the manual, on P2 meshes.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 161 mm, young: 4885 MPa, poisson: 0.35}
    - {thickness: 260 mm, young: 314 MPa, poisson: 0.35}
    - {thickness: infinite, young: 179 MPa, poisson: 0.35}
  interfaces: [bonded, bonded]
  loads:
    - {circle: {radius: 150 mm}, force: 50 kN}
discretization: {element: p2}
sweep:
  h: {from: 150 mm, to: 18.75 mm}
probes:
  - {name: centre, at: [0], depth: 0}
  - {name: asphalt-bottom, layer: 1, at: [0], depth: 161 mm}
  - {name: subgrade-top, layer: 3, at: [0], depth: 421 mm}
profiles:
  - {name: basin, from: {at: [0], depth: 0}, to: {at: [1.8 m], depth: 0}}
  - {name: axis, from: {at: [0], depth: 0}, to: {at: [0], depth: 800 mm}}
report:
  units: {displacement: um}

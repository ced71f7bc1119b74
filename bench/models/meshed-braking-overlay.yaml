# The shipped study braking-overlay, on P2 meshes that were tuned by hand.
model:
  size: [infinite, infinite]
  layers:
    - {thickness: 50 mm, young: 3000 MPa, poisson: 0.35, body_force: [0, 0, -24 kN/m3]}
    - {thickness: 210 mm, young: 5000 MPa, poisson: 0.35, body_force: [0, 0, -24 kN/m3]}
    - {thickness: infinite, young: 100 MPa, poisson: 0.40}
  interfaces: [{coulomb: 0.5}, bonded]
  walls: {front: roller}
  loads:
    - {circle: {radius: 150 mm}, traction: [0.35 MPa, 0, -0.7 MPa]}
discretization: {element: p2, grading: 17 mm, height_scales: [0.5, 1, 1]}
sweep:
  h: {from: 40 mm, to: 10 mm}
probes:
  - {name: overlay-bottom, layer: 1, at: [0, 0], depth: 50 mm}
  - {name: asphalt-bottom, layer: 2, at: [0, 0], depth: 260 mm}
  - {name: top, at: [0, 0], depth: 0}
profiles:
  - {name: overlay-bottom, layer: 1, from: {at: [-600 mm, 0], depth: 50 mm}, to: {at: [600 mm, 0], depth: 50 mm}}

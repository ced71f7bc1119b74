format: 1
name: boussinesq
notes: |
  A circular load on a homogeneous half-space. In closed form, the deflection is 1.4479 mm on the axis and 60.38 µm at 1.8 m.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: infinite, young: 200 MPa, poisson: 0.35}
  loads:
    - {circle: {radius: 150 mm}, pressure: 1.1 MPa}
discretization: {element: p2}
sweep:
  h: {from: 150 mm, to: 18.75 mm}
probes:
  - {name: axis, at: [0], depth: 0}
  - {name: far, at: [1.8 m], depth: 0}
profiles:
  - {name: axis, from: {at: [0], depth: 0}, to: {at: [0], depth: 900 mm}}
expect:
  probes:
    axis: {displacement_vertical: [-1.4479e-3 * 1.005, -1.4479e-3 * 0.995]}
    far: {displacement_vertical: [-60.38e-6 * 1.005, -60.38e-6 * 0.995]}

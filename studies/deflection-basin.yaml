format: 1
name: deflection-basin
notes: |
  A falling weight on three bonded layers, the pavement of the ALVA package's README. PyMastic gives 285.6, 200.3, 129.5, 88.87, 65.60 and 42.41 µm at the six sensors.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 161 mm, young: 4885 MPa, poisson: 0.35}
    - {thickness: 260 mm, young: 314 MPa, poisson: 0.35}
    - {thickness: infinite, young: 179 MPa, poisson: 0.35}
  interfaces: [bonded, bonded]
  loads:
    - {circle: {radius: 150 mm}, pressure: 0.7 MPa}
discretization: {element: p2}
sweep:
  h: {from: 150 mm, to: 18.75 mm}
probes:
  - {name: d0, at: [0 mm], depth: 0}
  - {name: d300, at: [300 mm], depth: 0}
  - {name: d600, at: [600 mm], depth: 0}
  - {name: d900, at: [900 mm], depth: 0}
  - {name: d1200, at: [1200 mm], depth: 0}
  - {name: d1800, at: [1800 mm], depth: 0}
profiles:
  - {name: basin, from: {at: [0], depth: 0}, to: {at: [1.8 m], depth: 0}}
  - {name: axis, from: {at: [0], depth: 0}, to: {at: [0], depth: 800 mm}}
report:
  units: {displacement: um}
expect:
  probes:
    d0: {displacement_vertical: [-285.6e-6 * 1.005, -285.6e-6 * 0.995]}
    d300: {displacement_vertical: [-200.3e-6 * 1.005, -200.3e-6 * 0.995]}
    d600: {displacement_vertical: [-129.5e-6 * 1.005, -129.5e-6 * 0.995]}
    d900: {displacement_vertical: [-88.87e-6 * 1.005, -88.87e-6 * 0.995]}
    d1200: {displacement_vertical: [-65.6e-6 * 1.005, -65.6e-6 * 0.995]}
    d1800: {displacement_vertical: [-42.41e-6 * 1.005, -42.41e-6 * 0.995]}

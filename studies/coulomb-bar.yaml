format: 1
name: coulomb-bar
notes: |
  The GRECO bar on a rigid plane with Coulomb friction, which opens, slips and sticks along its base. Lengths are in mm, and stresses in MPa.
  The displacements along the base are those of code_aster's test SSNV128: 28.6, 27.2, 22.8 and 19.8 µm.
model:
  size: [40]
  layers:
    - {thickness: 40, young: 130000, poisson: 0.2}
  walls:
    left: {normal_pressure: 150}
    right: roller
  foundation: {coulomb: 1}
  loads:
    - {pressure: 50}
discretization:
  element: p2
sweep:
  h: {from: 5, to: 5/16}
probes:
  - {name: x=0, layer: 1, at: [0], face: bottom}
  - {name: x=1.25, layer: 1, at: [1.25], face: bottom}
  - {name: x=5, layer: 1, at: [5], face: bottom}
  - {name: x=7.5, layer: 1, at: [7.5], face: bottom}
expect:
  probes:
    x=0: {displacement_horizontal: [0.0286 * 0.995, 0.0286 * 1.005]}
    x=1.25: {displacement_horizontal: [0.0272 * 0.995, 0.0272 * 1.005]}
    x=5: {displacement_horizontal: [0.0228 * 0.995, 0.0228 * 1.005]}
    x=7.5: {displacement_horizontal: [0.0198 * 0.995, 0.0198 * 1.005]}

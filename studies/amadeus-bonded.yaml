format: 1
name: amadeus-bonded
notes: |
  The AMADEUS pavement (European Commission, 2000) with bonded layers. BISAR's strains at the three probes are 100.5, -251.7 and -185 microstrain, as tabulated by the ALVA package: horizontal at the first, vertical at the others.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 260 mm, young: 5000 MPa, poisson: 0.35}
    - {thickness: 500 mm, young: 200 MPa, poisson: 0.40}
    - {thickness: infinite, young: 50 MPa, poisson: 0.45}
  interfaces: [bonded, bonded]
  loads:
    - {circle: {radius: 150.8 mm}, pressure: 0.7 MPa}
discretization:
  element: p2
  grading: 100 mm
sweep:
  h: {from: 80 mm, to: 10 mm}
probes:
  - {name: asphalt-bottom, layer: 1, at: [0], face: bottom}
  - {name: base-top, layer: 2, at: [0], face: top}
  - {name: subgrade-top, layer: 3, at: [0], face: top}
expect:
  probes:
    asphalt-bottom: {strain_horizontal: [100.5e-6 * 0.995, 100.5e-6 * 1.005]}
    base-top: {strain_vertical: [-251.7e-6 * 1.005, -251.7e-6 * 0.995]}
    subgrade-top: {strain_vertical: [-185e-6 * 1.005, -185e-6 * 0.995]}

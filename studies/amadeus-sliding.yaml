format: 1
name: amadeus-sliding
notes: |
  The AMADEUS pavement (European Commission, 2000) with its first interface sliding. BISAR's strains at the three probes are 120, -1 and -217 microstrain, as tabulated by the ALVA package: horizontal at the first, vertical at the others.
  Our choice: the half-space is cut off at a radius and a depth of 30 m.
model:
  plane: axisymmetric
  size: [30 m]
  layers:
    - {thickness: 260 mm, young: 5000 MPa, poisson: 0.35}
    - {thickness: 500 mm, young: 200 MPa, poisson: 0.40}
    - {thickness: 29.24 m, young: 50 MPa, poisson: 0.45}
  interfaces: [sliding, bonded]
  loads:
    - {circle: {radius: 150.8 mm}, pressure: 0.7 MPa}
discretization:
  element: p2
  grading: 300 mm
sweep:
  h: {from: 160 mm, to: 20 mm}
probes:
  - {name: asphalt-bottom, layer: 1, at: [0], face: bottom}
  - {name: base-top, layer: 2, at: [0], face: top}
  - {name: subgrade-top, layer: 3, at: [0], face: top}
report:
  window: {x: [0, 1.5 m], y: [28.8 m, 30 m]}

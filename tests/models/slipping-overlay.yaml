model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 40 mm, young: 3000 MPa, poisson: 0.35}
    - {thickness: 110 mm, young: 6000 MPa, poisson: 0.35}
    - {thickness: 300 mm, young: 250 MPa, poisson: 0.35}
    - {thickness: infinite, young: 60 MPa, poisson: 0.45}
  interfaces: [{coulomb: 0.6}, bonded, bonded]
  body_force: [0, -23 kN/m3]
  loads:
    - {circle: {radius: 150 mm}, force: 50 kN}
sweep:
  accuracy: 0.01
probes:
  - {name: peak, layer: 1, face: bottom, largest: strain_horizontal_max}
  - {name: overlay-bottom, layer: 1, at: [0], face: bottom}
  - {name: ac-bottom, layer: 2, at: [0], face: bottom}
  - {name: sg-top, layer: 4, at: [0], face: top}

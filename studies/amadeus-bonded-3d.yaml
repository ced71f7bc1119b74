format: 1
name: amadeus-bonded-3d
notes: |
  A quarter of amadeus-bonded in 3D, between two planes of symmetry. BISAR's strains at the three probes are 100.5, -251.7 and -185 microstrain.
  Our choice: the half-space is cut off 10 m from the load.
model:
  size: [10 m, 10 m]
  layers:
    - {thickness: 260 mm, young: 5000 MPa, poisson: 0.35}
    - {thickness: 500 mm, young: 200 MPa, poisson: 0.40}
    - {thickness: 9.24 m, young: 50 MPa, poisson: 0.45}
  interfaces: [bonded, bonded]
  walls: {left: roller, front: roller}
  loads:
    - {circle: {centre: [0, 0], radius: 150.8 mm}, pressure: 0.7 MPa}
discretization:
  element: p2
  grading: 100 mm
sweep:
  h: {from: 120 mm, to: 60 mm}
probes:
  - {name: asphalt-bottom, layer: 1, at: [0, 0], face: bottom}
  - {name: base-top, layer: 2, at: [0, 0], face: top}
  - {name: subgrade-top, layer: 3, at: [0, 0], face: top}
report:
  window: {x: [0, 2 m], y: [0, 1 m], z: [8.8 m, 10 m]}

format: 1
name: amadeus-bonded-3d
notes: |
  A quarter of amadeus-bonded in 3D, between two planes of symmetry. BISAR's strains at the three probes are 100.5, -251.7 and -185 microstrain.
model:
  size: [infinite, infinite]
  layers:
    - {thickness: 260 mm, young: 5000 MPa, poisson: 0.35}
    - {thickness: 500 mm, young: 200 MPa, poisson: 0.40}
    - {thickness: infinite, young: 50 MPa, poisson: 0.45}
  interfaces: [bonded, bonded]
  walls: {left: roller, front: roller}
  loads:
    - {circle: {centre: [0, 0], radius: 150.8 mm}, pressure: 0.7 MPa}
sweep: {accuracy: 0.01}
probes:
  - {name: asphalt-bottom, layer: 1, at: [0, 0], face: bottom}
  - {name: base-top, layer: 2, at: [0, 0], face: top}
  - {name: subgrade-top, layer: 3, at: [0, 0], face: top}
expect:
  probes:
    asphalt-bottom: {strain_horizontal: [100.5e-6 * 0.99, 100.5e-6 * 1.01]}
    base-top: {strain_vertical: [-251.7e-6 * 1.01, -251.7e-6 * 0.99]}
    subgrade-top: {strain_vertical: [-185e-6 * 1.01, -185e-6 * 0.99]}

format: 1
name: dual-wheel
notes: |
  A dual wheel on the bonded AMADEUS pavement, as a quarter between two planes of symmetry. Table 6 of the ALVA package's README gives 84.9, -186.0 and -169.7 microstrain under a wheel, and 88.8, -183.2 and -177.2 between them: across the line of the wheels at the asphalt's bottom, and vertical at the top of the base and of the subgrade.
model:
  size: [infinite, infinite]
  layers:
    - {thickness: 260 mm, young: 5000 MPa, poisson: 0.35}
    - {thickness: 500 mm, young: 200 MPa, poisson: 0.40}
    - {thickness: infinite, young: 50 MPa, poisson: 0.45}
  interfaces: [bonded, bonded]
  walls: {left: roller, front: roller}
  loads:
    - {circle: {radius: 106.6 mm}, pressure: 0.7 MPa, dual: 340 mm}
sweep: {accuracy: 0.01}
probes:
  - {name: asphalt-under, layer: 1, at: [0, 170 mm], depth: 260 mm}
  - {name: base-under, layer: 2, at: [0, 170 mm], depth: 260 mm}
  - {name: subgrade-under, layer: 3, at: [0, 170 mm], depth: 760 mm}
  - {name: asphalt-between, layer: 1, at: [0, 0], depth: 260 mm}
  - {name: base-between, layer: 2, at: [0, 0], depth: 260 mm}
  - {name: subgrade-between, layer: 3, at: [0, 0], depth: 760 mm}
expect:
  probes:
    asphalt-under: {strain_horizontal_max: [84.9e-6 * 0.99, 84.9e-6 * 1.01]}
    base-under: {strain_vertical: [-186.0e-6 * 1.01, -186.0e-6 * 0.99]}
    subgrade-under: {strain_vertical: [-169.7e-6 * 1.01, -169.7e-6 * 0.99]}
    asphalt-between: {strain_horizontal_max: [88.8e-6 * 0.99, 88.8e-6 * 1.01]}
    base-between: {strain_vertical: [-183.2e-6 * 1.01, -183.2e-6 * 0.99]}
    subgrade-between: {strain_vertical: [-177.2e-6 * 1.01, -177.2e-6 * 0.99]}

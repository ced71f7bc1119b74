format: 1
name: model-a-moving
notes: |
  A wheel is set down 1 m before a gauge in a viscoelastic pavement, and passes it at 10 m/s. The values are from Burmister's integral and the correspondence principle, and each band is 1% of the peak. Half of it is modelled, beside a plane of symmetry.
model:
  size: [infinite, infinite]
  layers:
    - thickness: 150 mm
      young: 200 MPa
      prony:
        - {young: 6000 MPa, time: 1 ms}
        - {young: 4000 MPa, time: 10 ms}
        - {young: 2000 MPa, time: 100 ms}
        - {young: 800 MPa, time: 1 s}
      poisson: 0.35
    - {thickness: 300 mm, young: 300 MPa, poisson: 0.35}
    - {thickness: infinite, young: 80 MPa, poisson: 0.4}
  interfaces: [bonded, bonded]
  walls: {front: roller}
  loads:
    - {circle: {centre: [-1 m, 0], radius: 150 mm}, pressure: 0.7 MPa, velocity: [10 m/s, 0]}
history: {end: 140 ms, steps: 56}
solver: {tolerance: 1e-5}
sweep: {degrees: {from: 1, to: 3}}
probes:
  - {name: asphalt-bottom, layer: 1, at: [0, 0], face: bottom}
  - {name: top, layer: 1, face: top, at: [0, 0]}
expect:
  history:
    top:
      displacement_vertical:
        - [0.06, -0.3196e-3 - 0.0048e-3, -0.3196e-3 + 0.0048e-3]
        - [0.08, -0.4028e-3 - 0.0048e-3, -0.4028e-3 + 0.0048e-3]
        - [0.1, -0.4893e-3 - 0.0048e-3, -0.4893e-3 + 0.0048e-3]
        - [0.12, -0.4605e-3 - 0.0048e-3, -0.4605e-3 + 0.0048e-3]
        - [0.14, -0.3760e-3 - 0.0048e-3, -0.3760e-3 + 0.0048e-3]
    asphalt-bottom:
      strain_horizontal:
        - [0.06, -34.2e-6 - 1.6e-6, -34.2e-6 + 1.6e-6]
        - [0.08, 0.8e-6 - 1.6e-6, 0.8e-6 + 1.6e-6]
        - [0.1, 167.6e-6 - 1.6e-6, 167.6e-6 + 1.6e-6]
        - [0.12, 73.6e-6 - 1.6e-6, 73.6e-6 + 1.6e-6]
        - [0.14, -24.3e-6 - 1.6e-6, -24.3e-6 + 1.6e-6]
      strain_horizontal_max:
        - [0.06, 49.7e-6 - 2e-6, 49.7e-6 + 2e-6]
        - [0.08, 116.4e-6 - 2e-6, 116.4e-6 + 2e-6]
        - [0.1, 205.2e-6 - 2e-6, 205.2e-6 + 2e-6]
        - [0.12, 181.8e-6 - 2e-6, 181.8e-6 + 2e-6]
        - [0.14, 106.1e-6 - 2e-6, 106.1e-6 + 2e-6]

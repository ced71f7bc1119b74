format: 1
name: model-a-held
notes: |
  Creep of a viscoelastic pavement under a load that is held from t = 0. The values are from Burmister's integral and the correspondence principle, and each band is 1% of the peak.
model:
  plane: axisymmetric
  size: [infinite]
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
  loads:
    - {circle: {radius: 150 mm}, pressure: 0.7 MPa}
history: {end: 1 s, steps: 400}
sweep: {accuracy: 0.01}
probes:
  - {name: top, at: [0], depth: 0}
  - {name: asphalt-bottom, layer: 1, at: [0], face: bottom}
expect:
  history:
    top:
      displacement_vertical:
        - [0, -0.3627e-3 - 0.007e-3, -0.3627e-3 + 0.007e-3]
        - [0.01, -0.4592e-3 - 0.007e-3, -0.4592e-3 + 0.007e-3]
        - [0.1, -0.5543e-3 - 0.007e-3, -0.5543e-3 + 0.007e-3]
        - [1, -0.7079e-3 - 0.007e-3, -0.7079e-3 + 0.007e-3]
    asphalt-bottom:
      strain_horizontal:
        - [0, 97.96e-6 - 3.8e-6, 97.96e-6 + 3.8e-6]
        - [0.01, 182.2e-6 - 3.8e-6, 182.2e-6 + 3.8e-6]
        - [0.1, 279.5e-6 - 3.8e-6, 279.5e-6 + 3.8e-6]
        - [1, 387.6e-6 - 3.8e-6, 387.6e-6 + 3.8e-6]

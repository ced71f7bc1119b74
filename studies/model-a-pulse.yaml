format: 1
name: model-a-pulse
notes: |
  A pulse of 30 ms on a viscoelastic pavement, as a falling weight gives it. The values are from Burmister's integral and the correspondence principle, and each band is 1% of the peak.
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
    - {circle: {radius: 150 mm}, pressure: 0.7 MPa, amplitude: sin(pi * t / 0.03)^2 * step(0.03 - t)}
history: {end: 60 ms, steps: 60}
sweep: {accuracy: 0.01}
probes:
  - {name: top, at: [0], depth: 0}
  - {name: asphalt-bottom, layer: 1, at: [0], face: bottom}
expect:
  history:
    top:
      displacement_vertical:
        - [0.01, -0.3186e-3 - 0.0044e-3, -0.3186e-3 + 0.0044e-3]
        - [0.015, -0.4470e-3 - 0.0044e-3, -0.4470e-3 + 0.0044e-3]
        - [0.02, -0.3653e-3 - 0.0044e-3, -0.3653e-3 + 0.0044e-3]
        - [0.03, -0.0432e-3 - 0.0044e-3, -0.0432e-3 + 0.0044e-3]
        - [0.06, -0.0139e-3 - 0.0044e-3, -0.0139e-3 + 0.0044e-3]
    asphalt-bottom:
      strain_horizontal:
        - [0.01, 112.4e-6 - 1.7e-6, 112.4e-6 + 1.7e-6]
        - [0.015, 170.5e-6 - 1.7e-6, 170.5e-6 + 1.7e-6]
        - [0.02, 156.6e-6 - 1.7e-6, 156.6e-6 + 1.7e-6]
        - [0.03, 43.1e-6 - 1.7e-6, 43.1e-6 + 1.7e-6]
        - [0.06, 14.6e-6 - 1.7e-6, 14.6e-6 + 1.7e-6]

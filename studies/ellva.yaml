format: 1
name: ellva
notes: |
  A wheel passes at 60 km/h, 300 mm beside a gauge on the surface. The deflections are those of ELLVA, as ALVA's validation_ve.m lists them (asmusskar/ALVA), with the wheel from 1 m before the gauge to 1 m past it.
  They are for a steady state, so the wheel is set down 3 m before the gauge. The Prony series is what interlayer.fit_prony gives for the creep compliance D∞ + (D₀ − D∞)/(1 + (t/1000 s)^0.35), with D₀ = 2.5e-5 and D∞ = 1e-2 per MPa, from 0.1 ms to 10 s.
model:
  size: [infinite, infinite]
  layers:
    - thickness: 150 mm
      young: 363.526 MPa
      prony:
        - {young: 18116.5 MPa, time: 1.65409e-5 s}
        - {young: 7078.61 MPa, time: 1.9677e-4 s}
        - {young: 5446.83 MPa, time: 1.67209e-3 s}
        - {young: 3008.58 MPa, time: 0.0155758 s}
        - {young: 1494.5 MPa, time: 0.151475 s}
        - {young: 702.885 MPa, time: 1.52239 s}
        - {young: 307.386 MPa, time: 16.1035 s}
      poisson: 0.3
    - {thickness: 600 mm, young: 200 MPa, poisson: 0.35}
    - {thickness: infinite, young: 40 MPa, poisson: 0.4}
  interfaces: [bonded, bonded]
  walls: {front: roller}
  loads:
    - {circle: {centre: [-3 m, 0], radius: 150 mm}, pressure: 1.1 MPa, velocity: [60 km/h, 0]}
history: {end: 240 ms, steps: 40}
solver: {tolerance: 1e-5}
sweep: {degrees: {from: 1, to: 3}}
probes:
  - {name: gauge, at: [0, 300 mm], depth: 0}
expect:
  history:
    gauge:
      displacement_vertical:
        - [0.12, -0.447e-3 * 1.03, -0.447e-3 * 0.97]
        - [0.15, -0.605e-3 * 1.03, -0.605e-3 * 0.97]
        - [0.18, -0.786e-3 * 1.03, -0.786e-3 * 0.97]
        - [0.21, -0.658e-3 * 1.03, -0.658e-3 * 0.97]
        - [0.24, -0.474e-3 * 1.03, -0.474e-3 * 0.97]

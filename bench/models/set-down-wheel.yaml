# The wheel of rolling-wheel, set down at the end of its track.
model:
  size: [3000 mm]
  layers:
    - {thickness: 50 mm, young: 3000 MPa, poisson: 0.35, body_force: [0, -24 kN/m3]}
    - {thickness: 210 mm, young: 5000 MPa, poisson: 0.35}
    - {thickness: 500 mm, young: 100 MPa, poisson: 0.40}
  interfaces: [{coulomb: 0.5}, bonded]
  loads:
    - {x: [1400 mm, 1600 mm], traction: [0.21 MPa, -0.7 MPa]}
discretization: {element: p2}

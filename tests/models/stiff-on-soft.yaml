# A layer on one that is 10,000 times as soft, both nearly incompressible.
model:
  size: [2380 mm, 1800 mm]
  layers:
    - {thickness: 658 mm, young: 1e6 MPa, poisson: 0.49}
    - {thickness: 314 mm, young: 100 MPa, poisson: 0.46}
  interfaces:
    - {tresca: 0.00412 MPa}
  loads:
    - {x: [834 mm, 1000 mm], y: [1030 mm, 1260 mm], pressure: 0.07 MPa}
    - {circle: {centre: [1780 mm, 1160 mm], radius: 225 mm}, pressure: 0.0883 MPa}
discretization: {element: p2, multiplier: p1}

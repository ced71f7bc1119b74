# Five layers of very different stiffness, with tractions that are not unique.
model:
  size: [4.17, 3.74]
  layers:
    - {thickness: 1.24, young: 2.33e10, poisson: 0.03}
    - {thickness: 1.18, young: 1.75e9, poisson: 0.48}
    - {thickness: 0.274, young: 1e12, poisson: 0.31}
    - {thickness: 0.902, young: 9.68e9, poisson: 0.48}
    - {thickness: 1.12, young: 1e8, poisson: 0.4}
  interfaces:
    - {tresca: 19000}
    - {tresca: 409}
    - {tresca: 322}
    - bonded
  loads:
    - {x: [1.48, 2.38], y: [0.358, 1.16], traction: [-30100, -6140, -53900]}
    - {x: [1.62, 2.52], y: [1.77, 2.62], traction: [-44700, 27700, -94500]}
    - {circle: {centre: [2.14, 0.821], radius: 0.358}, traction: [26100, 17400, -67400]}
  body_force: [0, 0, -348]
discretization: {element: p1, multiplier: p1-rim, grading: 1.99}

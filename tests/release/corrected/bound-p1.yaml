model:
  size: [2]
  layers:
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
    - {thickness: 0.5, young: 2e3, poisson: 0.35}
  interfaces: [{tresca: 20 * x^2}]
  walls: {left: roller}
  loads: [{x: [0.9, 1.1], traction: [0, -450]}]
discretization: {element: p1}
sweep:
  h: {from: 1, to: 1/2}
report: {formats: [svg]}

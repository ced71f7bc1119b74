format: 1
name: 2d-manufactured-p2
notes: |
  P2 elements against an exact solution, where they converge at rate 2. The Lamé constants are both 1, and the interface is pressed shut and sticks.
model:
  size: [1]
  layers:
    - {thickness: 0.5, young: 2.5, poisson: 0.25}
    - {thickness: 0.5, young: 2.5, poisson: 0.25}
  interfaces:
    - {tresca: 100}
  exact: [0, -y * sin(pi*x)^2]
  body_force: [2*pi*sin(2*pi*x), 2*pi^2 * y * cos(2*pi*x)]
  loads:
    - {traction: [-pi*sin(2*pi*x), -3*sin(pi*x)^2]}
discretization:
  element: p2
sweep:
  h: {from: 1/8, to: 1/64}
expect:
  rate: {total: [1.95, 2.05]}

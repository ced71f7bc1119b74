format: 1
name: receding-layer
notes: |
  A layer of thickness t = 1 on a half-plane of the same material, without friction, under a line load P = 1. The layer lifts off, whatever the load. Half of the model is solved.
  The contact's half-length is 1.3242 t and the peak pressure 0.7130 P/t: Keer, Dundurs and Tsai 1972, recomputed from their integral equation.
  The load is spread over t/50, and the half-plane ends at 60 t.
model:
  size: [60]
  layers:
    - {thickness: 1, young: 1000, poisson: 0.3}
    - {thickness: 60, young: 1000, poisson: 0.3}
  interfaces:
    - {tresca: 0}
  walls: {left: roller, right: free}
  loads:
    - {x: [0, 0.01], pressure: 50}
discretization:
  element: p2
  grading: 1
sweep:
  h: {from: 1/4, to: 1/32}
expect:
  quantities:
    contact_area: {1: [1.3242 * 0.995, 1.3242 * 1.005]}
    peak_pressure: {1: [0.7130 * 0.995, 0.7130 * 1.005]}
report:
  window: {x: [0, 4], y: [58.5, 61]}

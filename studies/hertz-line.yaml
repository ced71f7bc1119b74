format: 1
name: hertz-line
notes: |
  Hertz's cylinder of radius R = 100 on a softer flat, without friction. Half of the model is solved, so the contact area is the half-width a.
  With 1/E* = 0.91/3000 + 0.91/1000 and a force of P = 6.4 per length, a = sqrt(4PR/(πE*)) = 0.99434 and the peak pressure is 2P/(πa) = 4.09756. That holds for bodies much larger than a; these are 40 times as large.
model:
  size: [40]
  layers:
    - {thickness: 40, young: 3000, poisson: 0.3}
    - {thickness: 40, young: 1000, poisson: 0.3}
  interfaces:
    - {tresca: 0, gap: x^2 / 200}
  walls: {left: roller, right: free}
  loads:
    - {pressure: 6.4 / 80}
discretization:
  element: p2
  grading: 1
sweep:
  h: {from: 1/2, to: 1/32}
expect:
  quantities:
    contact_area: {1: [0.99434 * 0.995, 0.99434 * 1.005]}
    peak_pressure: {1: [4.09756 * 0.995, 4.09756 * 1.005]}
report:
  window: {x: [0, 2], y: [39, 41]}

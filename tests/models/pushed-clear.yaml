# An interference pushes the upper layer up by 0.01, and nothing is strained.
model:
  size: [1]
  layers: [{thickness: 0.5, young: 1000, poisson: 0.3}, {thickness: 0.5, young: 1000, poisson: 0.3}]
  interfaces: [{coulomb: 0, gap: (x - 0.5)^2 - 0.01}]
  walls: free
probes: [{name: top, at: [0.5], depth: 0}]

"""A convergence study from a dict, with a plot of one's own: how friction changes the error.

python examples/convergence.py [FILE.png]
"""

import sys
from typing import Any

import matplotlib.pyplot as plt
import polars as pl

import interlayer


def two_layers(friction: float) -> dict[str, Any]:
    return {
        "model": {
            "size": [2],
            "layers": [
                {"thickness": 0.25, "young": 5000, "poisson": 0.3},
                {"thickness": 0.75, "young": 500, "poisson": 0.35},
            ],
            "interfaces": [{"tresca": friction}],
            "loads": [{"x": [0.75, 1.25], "traction": [0, -10]}],
        },
        "sweep": {"h": {"from": "1/8", "to": "1/256"}},
    }


figure, (errors, slip) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
for friction in (0.2, 1.0, 3.0):
    result = interlayer.study(two_layers(friction))
    total = result.errors.filter(pl.col("layer") == "total")
    rate = result.rates.row(by_predicate=pl.col("layer") == "total", named=True)
    print(f"g = {friction}: the fitted rate is {rate['rate']:.3f} ({rate['verdict']})")

    errors.loglog(total["h"], total["relative_error"], "o-", label=f"g = {friction}")
    interface = result.solutions[-1].interfaces[0]
    slip.plot(interface.points[:, 0], interface.slip[:, 0])

errors.set(xlabel="H", ylabel="relative energy error")
errors.legend()
slip.set(xlabel="x", ylabel="slip")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "convergence.png", dpi=150)

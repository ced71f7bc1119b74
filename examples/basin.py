"""Fits the moduli of three layers to a deflection basin, with SciPy.

The deflections are PyMastic's for the pavement of the ALVA package's README, whose moduli are 4,885, 314 and 179 MPa.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import interlayer

SENSORS = np.array([0, 300, 600, 900, 1200, 1800]) * 1e-3
MEASURED = np.array([285.6, 200.3, 129.5, 88.87, 65.60, 42.41]) * 1e-6
THICKNESSES = ["161 mm", "260 mm", "infinite"]
GUESS = np.array([2000.0, 600.0, 100.0])


def deflections(moduli: NDArray[np.float64]) -> NDArray[np.float64]:
    """At the sensors, in metres, for moduli in MPa."""
    layers = [
        {"thickness": thickness, "young": f"{young} MPa", "poisson": 0.35}
        for thickness, young in zip(THICKNESSES, moduli, strict=True)
    ]
    model = {
        "plane": "axisymmetric",
        "size": ["infinite"],
        "layers": layers,
        "interfaces": ["bonded", "bonded"],
        "loads": [{"circle": {"radius": "150 mm"}, "pressure": "0.7 MPa"}],
    }
    solution = interlayer.solve({"model": model, "discretization": {"element": "p2"}}, h="37.5 mm")
    return -solution.at(SENSORS, depth=0).displacement[:, 1]


# Logarithms keep the moduli positive. The step of the differences stands well clear of the solver's tolerance.
fit = least_squares(lambda logs: deflections(np.exp(logs)) / MEASURED - 1, np.log(GUESS), diff_step=1e-5)
if not fit.success:
    raise SystemExit(fit.message)
print("Moduli in MPa:", *np.round(np.exp(fit.x), 1))
print(f"The largest misfit is {100 * np.abs(fit.fun).max():.3f}%.")

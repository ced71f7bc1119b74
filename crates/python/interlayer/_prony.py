"""Prony series from what a laboratory reports: a creep compliance, or dynamic moduli."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _input
from ._errors import InputError
from ._fields import Floats

# The limit of a study file.
MOST_TERMS = 50
# A term below this share of the least given value is dropped, and the elastic term is at least that much.
NEGLIGIBLE = 1e-6
# Each step of the fit to moduli without their phase angles takes the angles of the last.
PHASE_STEPS = 200


@dataclass(frozen=True)
class Prony:
    """A relaxation modulus E(t) = young + Σ moduli_i exp(−t / times_i), in the units of the fitted data."""

    young: float
    """The long-term modulus."""
    moduli: Floats
    times: Floats
    error: float
    """The largest misfit, as a fraction of the given value."""

    def keys(self, unit: str | None = None) -> dict[str, Any]:
        """`young` and `prony` for a layer of a study. With the `unit` of the moduli, the times are taken as seconds."""

        def written(value: float, unit: str | None) -> float | str:
            return float(f"{value:.6g}") if unit is None else f"{value:.6g} {unit}"

        terms = [
            {"young": written(modulus, unit), "time": written(time, unit and "s")}
            for modulus, time in zip(self.moduli, self.times, strict=True)
        ]
        return {"young": written(self.young, unit), "prony": terms}

    def relaxation(self, times: ArrayLike) -> Floats:
        """E(t)."""
        decays = np.exp(-_input.array("times", times)[..., np.newaxis] / self.times)
        return np.asarray(self.young + decays @ self.moduli)

    def complex_modulus(self, frequencies: ArrayLike) -> NDArray[np.complex128]:
        """E* at some frequencies, in cycles per time. Its size is the dynamic modulus, and its angle the phase."""
        terms = _carson(2j * np.pi * _input.array("frequencies", frequencies), self.times)
        return np.asarray(terms @ np.r_[self.young, self.moduli], dtype=np.complex128)


def fit_prony(
    *,
    times: ArrayLike | None = None,
    compliance: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    modulus: ArrayLike | None = None,
    phase: ArrayLike | None = None,
    per_decade: float = 1.0,
) -> Prony:
    """Fits a series to a creep `compliance` at some `times`, or to a dynamic `modulus` at some `frequencies`.

    Frequencies are in cycles per time, such as Hz, and `phase` angles in degrees; those may be left out. The terms are
    spread evenly in log time, `per_decade` to a decade, and none is negative. They say nothing beyond the data's range.
    """
    if not (isinstance(per_decade, int | float) and 0 < per_decade < math.inf):
        raise InputError(f"per_decade: {per_decade!r:.60} is out of range; give a number above 0, such as 1 or 2")
    given = [value is not None for value in (times, compliance, frequencies, modulus, phase)]
    if given == [True, True, False, False, False]:
        return _of_compliance(*_series("times", times, "compliance", compliance), per_decade)
    if given[:4] != [False, False, True, True]:
        raise InputError("give `times` with `compliance`, or `frequencies` with `modulus` and perhaps `phase`")
    at, sizes = _series("frequencies", frequencies, "modulus", modulus)
    angles = None if phase is None else _input.array("phase", phase)
    if angles is not None and (angles.shape != at.shape or not np.all((angles >= 0) & (angles < 90))):
        raise InputError(f"phase: give {len(at)} angles, one for each frequency, from 0 to below 90 degrees")
    return _of_moduli(at, sizes, angles, per_decade)


def _series(name: str, places: Any, of_values: str, values: Any) -> tuple[Floats, Floats]:
    both = _input.array(name, places), _input.array(of_values, values)
    for own, array in zip((name, of_values), both, strict=True):
        if array.ndim != 1 or len(array) != both[0].size or len(array) < 3:
            raise InputError(f"{own}: its shape is {array.shape}; give two lists of one length, 3 or more")
        if not np.all((array > 1e-50) & (array < 1e50)):
            raise InputError(
                f"{own}: {array[~((array > 1e-50) & (array < 1e50))][0]} is out of range; give values above 0"
            )
    return both


def _spread(times: Floats, per_decade: float) -> Floats:
    """Relaxation times that reach half a decade beyond the data's."""
    low, high = np.log10(times.min()) - 0.5, np.log10(times.max()) + 0.5
    count = math.ceil((high - low) * per_decade - 1e-9) + 1
    if count > MOST_TERMS:
        raise InputError(f"per_decade: it gives {count} terms, and a layer takes {MOST_TERMS}; give fewer")
    return np.logspace(low, high, count)


def _carson(s: NDArray[Any], times: Floats) -> NDArray[Any]:
    """The Carson transforms of 1 and of each exp(−t/τ), along the last axis."""
    products = s[..., np.newaxis] * times
    return np.concatenate([np.ones_like(products[..., :1]), products / (1 + products)], axis=-1)


def _least_squares(columns: Floats, target: Floats) -> Floats:
    """The best weights that are not negative. The first, of the elastic term, is above 0."""
    try:
        from scipy.optimize import nnls
    except ImportError:
        raise ImportError("fit_prony needs SciPy; install it with `pip install scipy`") from None
    scales = np.linalg.norm(columns, axis=0)
    least = NEGLIGIBLE / np.abs(columns[:, 0]).max()
    weights: Floats = nnls(columns / scales, target - least * columns[:, 0], maxiter=100 * len(scales))[0] / scales
    weights[0] += least
    return weights


def _of_moduli(frequencies: Floats, sizes: Floats, phase: Floats | None, per_decade: float) -> Prony:
    times = _spread(1 / (2 * np.pi * frequencies), per_decade)
    terms = _carson(2j * np.pi * frequencies, times) / sizes[:, np.newaxis]
    if phase is not None:
        target = np.exp(1j * np.radians(phase))
        weights = _least_squares(np.vstack([terms.real, terms.imag]), np.r_[target.real, target.imag])
        misfits = np.abs(terms @ weights - target)
    else:
        # Gauss and Newton's method: near a fit, |E*| is the part of E* along that fit's own angle.
        weights = np.eye(len(times) + 1)[0]
        for _ in range(PHASE_STEPS):
            turns = np.exp(-1j * np.angle(terms @ weights))[:, np.newaxis]
            weights = (weights + _least_squares((terms * turns).real, np.ones(len(sizes)))) / 2
        misfits = np.abs(np.abs(terms @ weights) - 1)
    kept = weights[1:] > NEGLIGIBLE * sizes.min()
    return Prony(float(weights[0]), weights[1:][kept], times[kept], float(misfits.max()))


def _of_compliance(times: Floats, compliance: Floats, per_decade: float) -> Prony:
    """Fits D(t) = D₀ + Σ D_j (1 − exp(−t/ρ_j)), and inverts that exactly: their Carson transforms are reciprocal."""
    delays = _spread(times, per_decade)
    terms = np.c_[np.ones(len(times)), -np.expm1(-times[:, np.newaxis] / delays)] / compliance[:, np.newaxis]
    weights = _least_squares(terms, np.ones(len(times)))
    error = float(np.abs(terms @ weights - 1).max())
    kept = weights[1:] > NEGLIGIBLE * compliance.min()
    sudden, parts, delays = weights[0], weights[1:][kept], delays[kept]

    # The transform D₀ + Σ D_j / (1 − ρ_j/τ) has one zero τ under each ρ_j and above the one before.
    low, high = np.r_[delays[:1] * sudden / (sudden + parts.sum()), delays[:-1]], delays
    for _ in range(200):
        middle = np.sqrt(low * high)
        with np.errstate(divide="ignore"):
            is_past = sudden + (parts / (1 - delays / middle[:, np.newaxis])).sum(axis=1) < 0
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    ratios = delays / low[:, np.newaxis]
    moduli = 1 / (parts * ratios / (1 - ratios) ** 2).sum(axis=1)
    return Prony(float(1 / (sudden + parts.sum())), moduli, low, error)

"""Tabulate the renewal function H of a Weibull life, the expected number of failures by age t.
Shapes fall into bands. The equation H(t) = F(t) + ∫ H(t − x) dF(x) is solved once for a few shapes
in a band, and the others are interpolated, so thousands of shapes cost no more than a few.

Age is counted in mean lives, τ. The unknown is the remainder r = H/F − τ, which is smooth in both
age and shape, and runs from 1 at age 0 to a constant. It is a polynomial on each piece of a mesh,
found by collocation, one piece after another.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.models.deterioration import GREATEST_SHAPE, LEAST_SHAPE

DEGREE = 7
# Places within a piece, from −1 to 1, and the matrix from values there to coefficients.
NODES = chebyshev.chebpts2(DEGREE + 1)
TO_COEFFICIENTS = np.linalg.inv(np.vander(NODES, increasing=True))
# The tanh-sinh rule on 0..1, which copes with the singularities at both ends of the integral.
_STEP = 1 / 14
_TURNS = np.arange(-42, 43) * _STEP
_LOG_SHARES = -np.logaddexp(0, -np.pi * np.sinh(_TURNS))
_WEIGHTS = _STEP * np.pi / 4 * np.cosh(_TURNS) / np.cosh(np.pi / 2 * np.sinh(_TURNS)) ** 2
# Shapes at which each band is solved, from −1 to 1 in the logarithm of the shape.
ANCHORS = chebyshev.chebpts1(7)
_TO_WEIGHTS = np.linalg.inv(np.vander(ANCHORS, increasing=True))
# The bands narrow towards small shapes, where H changes fastest with the shape.
EDGES = np.concatenate(
    [
        1 / np.linspace(1 / LEAST_SHAPE, 2, 36, endpoint=False),
        np.geomspace(0.5, 1, 3, endpoint=False),
        np.geomspace(1, GREATEST_SHAPE, 13),
    ]
)
# How often in each piece of the mesh the curvature is sampled.
_SAMPLES = 16


@dataclass(frozen=True)
class Mesh:
    """Piece j covers the ages whose position a log τ + b τ^p − c lies between j and j + 1."""

    log_weight: float
    root_weight: float
    power: float
    offset: float
    pieces: int

    @classmethod
    def suited_to(cls, least: float, greatest: float) -> "Mesh":
        """Return a mesh for these shapes, from where failures are rare to where H is straight."""
        slow = min(least, 1.0)
        # The n-th failure comes at n ± spread √n, so the steps of H fade as exp(−2π² spread² τ).
        spread = math.sqrt(math.gamma(1 + 2 / greatest) / math.gamma(1 + 1 / greatest) ** 2 - 1)
        tail = (25 + 4 / least) ** (1 / least) / math.gamma(1 + 1 / least)
        first, last = math.exp(-16 / slow), max(0.75 / spread**2, tail, 12)
        log_weight, root_weight, power = slow / 2, max(1.6 / spread, 4.0), slow / 2
        offset = log_weight * math.log(first) + root_weight * first**power
        end = log_weight * math.log(last) + root_weight * last**power - offset
        return cls(log_weight, root_weight, power, offset, math.ceil(end))

    def position(self, age: Floats) -> Floats:
        """Return the position of each age."""
        return self.position_and_speed(age)[0]

    def position_and_speed(self, age: Floats) -> tuple[Floats, Floats]:
        """Return the position of each age, and its derivative in log τ."""
        root = self.root_weight * age**self.power
        position = self.log_weight * np.log(age) + root - self.offset
        return position, self.log_weight + self.power * root

    def age(self, position: Floats) -> Floats:
        """Return the age at each position."""
        from scipy.special import wrightomega

        ratio = self.power * self.root_weight / self.log_weight
        level = self.power * (position + self.offset) / self.log_weight + math.log(ratio)
        age: Floats = (wrightomega(level) / ratio) ** (1 / self.power)
        return age


def _solve_remainder(mesh: Mesh, shapes: Floats) -> Floats:
    """Return the coefficients of r, by piece, shape and power of the place within the piece."""
    shape = shapes[:, np.newaxis, np.newaxis]
    mean = np.array([math.gamma(1 + 1 / value) for value in shapes])[:, np.newaxis, np.newaxis]
    ages = mesh.age(np.arange(mesh.pieces)[:, np.newaxis] + (NODES[1:] + 1) / 2)
    coefficients = np.zeros((mesh.pieces, len(shapes), DEGREE + 1))
    # So young, a second failure is out of the question and H = F.
    start = np.ones((len(shapes), 1)) - mesh.age(np.zeros(1))
    for piece, age in enumerate(ages):
        left, weight = _first_failures(age[:, np.newaxis], shape, mean)
        weight *= _failed(left * mean, shape) / _failed(age[:, np.newaxis] * mean, shape)
        position = np.clip(mesh.position(left), 0, piece + 1)
        within = np.minimum(position.astype(np.int64), piece)
        powers = np.vander(2 * (position - within).ravel() - 1, DEGREE + 1, increasing=True)
        powers = powers.reshape(*left.shape, -1)

        # r(τ) = 1 − τ + Σ weight (left + r(left)), where r is still 0 on this piece.
        earlier = coefficients[within, np.arange(len(shapes))[:, np.newaxis, np.newaxis]]
        known = 1 - age + (weight * (left + np.einsum("...k,...k", earlier, powers))).sum(axis=-1)
        own = np.einsum("snq,snqk->snk", weight * (within == piece), powers) @ TO_COEFFICIENTS
        known += own[..., 0] * start
        values = np.linalg.solve(np.eye(DEGREE) - own[..., 1:], known[..., np.newaxis])[..., 0]
        coefficients[piece] = np.hstack([start, values]) @ TO_COEFFICIENTS.T
        start = values[:, -1:]
    return coefficients


def _failed(age: Floats, shape: Floats) -> Floats:
    """Return F, kept above 0."""
    return -np.expm1(-np.exp(np.clip(shape * np.log(age), -600, 6)))


def _first_failures(age: Floats, shape: Floats, mean: Floats) -> tuple[Floats, Floats]:
    """Return a quadrature over the first failure: the age left after it, and its probability."""
    log_hazard = shape * np.log(age * mean)
    log_top = np.minimum(log_hazard, np.log(30 + 3 / shape))
    log_share = (log_top - log_hazard + _LOG_SHARES) / shape
    weight = _WEIGHTS * np.exp(log_top - np.exp(log_top + _LOG_SHARES))
    return -age * np.expm1(log_share), weight


@dataclass(frozen=True, eq=False)
class Band:
    """A band holds the remainder's `coefficients`, by power, piece and anchor."""

    least: float
    greatest: float
    mesh: Mesh
    coefficients: Floats

    def weights(self, shape: Floats) -> Floats:
        """Return the weights of the anchors that interpolate each shape."""
        place = 2 * np.log(shape / self.least) / math.log(self.greatest / self.least) - 1
        weights: Floats = np.vander(place, len(ANCHORS), increasing=True) @ _TO_WEIGHTS
        return weights

    def remainder(self, weights: Floats, age: Floats) -> tuple[Floats, Floats]:
        """Return r and τ r′ at ages in mean lives, for the shapes that `weights` stand for."""
        position, speed = self.mesh.position_and_speed(age)
        inside = np.minimum(np.maximum(position, 0), self.mesh.pieces * (1 - 1e-15))
        piece = inside.astype(np.int64)
        place = 2 * (inside - piece) - 1
        value, slope = np.zeros((2, *age.shape))
        for coefficients in self.coefficients[::-1]:
            slope = slope * place + value
            value = value * place + np.einsum("...k,...k", coefficients.take(piece, 0), weights)
        return value, 2 * slope * speed * (inside == position)

    def concavity(self, low: Floats, high: Floats) -> Floats:
        """Return a bound on −t² H″ between two ages in mean lives."""
        up_to, onwards = self._greatest_concavity
        first, last = (
            np.clip(self.mesh.position(age) * _SAMPLES, 0, len(up_to) - 1).astype(np.int64)
            for age in (low, high)
        )
        return np.minimum(up_to[last], onwards[first])

    @cached_property
    def scan_ages(self) -> Floats:
        """Return ages in mean lives between which every turn of t H′ − H is seen."""
        ages = self.mesh.age(np.arange(3 * self.mesh.pieces + 1) / 3)
        return np.append(np.geomspace(1e-7, 0.3, 30), ages[ages > 0.31])

    @cached_property
    def _greatest_concavity(self) -> tuple[Floats, Floats]:
        """Return the greatest −t² H″ of any shape in the band, up to each sample and from it on."""
        renewal = BandRenewal(self, np.geomspace(self.least, self.greatest, 5))
        samples = np.arange(_SAMPLES * self.mesh.pieces + 1) / _SAMPLES
        age = self.mesh.age(samples)[:, np.newaxis]
        _, rate = renewal.count_and_rate(age)
        bend = (-np.diff(rate, axis=0) / np.diff(age, axis=0) * age[1:] ** 2).max(axis=1)
        # The margin and the overlap cover what lies between the samples.
        bend = 1.25 * np.maximum(np.concatenate([bend[:1], bend, bend[-1:]]), 0)
        return np.maximum.accumulate(bend)[2:], np.maximum.accumulate(bend[::-1])[:1:-1]


@dataclass(frozen=True, eq=False)
class BandRenewal:
    """This is H for shapes of one band, which run along the last axis. Ages are in mean lives."""

    band: Band
    shape: Floats

    def count_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        """Return H and H′ at positive ages."""
        hazard = np.exp(np.minimum(self.shape * np.log(age) + self._log_hazard_at_mean, 6.0))
        failed = -np.expm1(-hazard)
        remainder, turn = self.band.remainder(self._weights, np.broadcast_to(age, hazard.shape))
        growth = self.shape * hazard * np.exp(-hazard) * (age + remainder) + failed * (age + turn)
        return failed * (age + remainder), growth / age

    @cached_property
    def _weights(self) -> Floats:
        return self.band.weights(self.shape)

    @cached_property
    def _log_hazard_at_mean(self) -> Floats:
        from scipy.special import gammaln

        log_hazard: Floats = self.shape * gammaln(1 + 1 / self.shape)
        return log_hazard


def band_numbers(shape: Floats) -> Ints:
    """Return the number of the band in which each shape falls."""
    return np.searchsorted(EDGES[1:-1], shape, side="right")


@cache
def band(number: int) -> Band:
    """Solve the renewal equation for the band of this number."""
    least, greatest = EDGES[number : number + 2].tolist()
    mesh = Mesh.suited_to(least, greatest)
    shapes = least * (greatest / least) ** ((ANCHORS + 1) / 2)
    return Band(least, greatest, mesh, _solve_remainder(mesh, shapes).transpose(2, 0, 1).copy())

"""The state equations stepped through time: one history, or many for Monte Carlo."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support._numerics import steps_covering
from fp_support.companions.hysteretic.system import (
    MEASURES,
    BilinearOscillator,
    GroundFilter,
    Shaking,
    ShearBuilding,
    as_building,
    per_storey,
)

_LONGEST_STEP = 2 * np.pi / 40  # in radians of the fastest motion


@dataclass(frozen=True)
class Motion:
    """Histories along the first axis; a simulation has its samples along the second."""

    time: Array
    displacement: Array
    velocity: Array
    restoring_force: Array
    damage: dict[str, Array]  # by "ductility", "fatigue", "plastic" and "energy"

    def reliability(self, limit: float, measure: str = "ductility") -> Array:
        """The share of the samples whose damage is below ``limit``, at each time (eq. 3.34)."""
        check.one_of("measure", measure, MEASURES)
        safe = self.damage[measure] < check.positive("limit", limit)
        return safe.reshape(self.time.size, -1).mean(axis=1)


@dataclass(frozen=True)
class BuildingMotion:
    """The motion of each storey of a building, from the ground up."""

    storeys: tuple[Motion, ...]

    def reliability(self, limit: ArrayLike, measure: str = "ductility") -> Array:
        """The share of the samples in which every storey is below its ``limit`` (eq. 3.27)."""
        check.one_of("measure", measure, MEASURES)
        limits = per_storey("limit", limit, len(self.storeys))
        safe = [storey.damage[measure] < bound for storey, bound in zip(self.storeys, limits)]
        return np.all(safe, axis=0).mean(axis=1)


class _Storey:
    """One storey's displacement, slipping spring and damage, in each of ``count`` samples."""

    def __init__(self, oscillator: BilinearOscillator, count: int) -> None:
        self.oscillator = oscillator
        self.x, self.z, self.worn = np.zeros((3, count))
        self.damage = {name: np.zeros(count) for name in MEASURES}

    @property
    def force(self) -> Array:
        return self.oscillator.restoring_force(self.x, self.z)

    def move(self, dx: Array) -> None:
        """Eqs. 2.15 to 2.20, integrated exactly over a move in one direction."""
        oscillator, damage = self.oscillator, self.damage
        x, free = self.x + dx, self.z + dx
        z = np.clip(free, -1, 1)
        slip = free - z  # g dt
        flow = (1 - oscillator.stiffness_ratio) * slip
        size = np.abs(x)
        worn = np.copysign((size / oscillator.fatigue_ductility) ** oscillator.fatigue_exponent, x)
        np.maximum(damage["ductility"], size, out=damage["ductility"])
        damage["fatigue"] += np.abs(worn - self.worn)
        damage["plastic"] += np.abs(flow)
        damage["energy"] += oscillator.restoring_force(x - slip / 2, z) * flow
        self.x, self.z, self.worn = x, z, worn


class _State:
    """Buildings that start at rest and step by half a drift, a kick and half a drift."""

    def __init__(self, building: ShearBuilding, count: int, ground: GroundFilter | None) -> None:
        self.storeys = [_Storey(storey, count) for storey in building.storeys]
        self.y: Array = np.zeros((len(self.storeys), count))
        self.stiffness, self.damping, self.push = building.matrices()
        self.ground, self.owed = ground, 0.0
        fastest = np.sqrt(abs(np.linalg.eigvals(self.stiffness)).max())
        if ground:
            self.filter = ground.matrices()
            self.soil: Array = np.zeros((len(self.filter[0]), count))
            fastest = max(fastest, abs(np.linalg.eigvals(self.filter[0])).max())
        self.longest_step = _LONGEST_STEP / fastest

    def step(self, middle: float, dt: float, impulse: Array | float) -> None:
        if self.ground:
            matrix, entry, output = self.filter
            before = self.soil
            self.soil = _trapezoid(matrix, dt, before, np.outer(entry, impulse))
            impulse = self.ground.gain(middle) * dt / 2 * np.dot(output, before + self.soil)
        self._drift(self.owed + dt / 2)
        pull = np.dot(dt * self.stiffness, [storey.force for storey in self.storeys])
        self.y = _trapezoid(-self.damping, dt, self.y, np.outer(self.push, impulse) - pull)
        self.owed = dt / 2  # the velocity is the same in the next half drift, so one move does both

    def _drift(self, dt: float) -> None:
        for storey, y in zip(self.storeys, self.y):
            storey.move(y * dt)
        self.owed = 0.0

    def snapshot(self) -> Array:
        self._drift(self.owed)
        return np.array(
            [[s.x, y, s.force, *s.damage.values()] for s, y in zip(self.storeys, self.y)]
        )


def _trapezoid(matrix: Array, dt: float, state: Array, impulse: Array) -> Array:
    """The state after ``dt``, when its rate is ``matrix`` times itself plus an impulse."""
    return np.dot(np.linalg.inv(np.eye(len(matrix)) - matrix * dt / 2), 2 * state + impulse) - state


def respond(oscillator: BilinearOscillator, time: ArrayLike, force: ArrayLike) -> Motion:
    """The motion from rest under ``force``, which is linear between the instants of ``time``."""
    times, forces = check.times("time", time), check.finite_array("force", force)
    if forces.shape != times.shape:
        check.refuse("force", force, f"{times.size} values, one for each time")
    check.instance("oscillator", oscillator, BilinearOscillator)
    state = _State(ShearBuilding([oscillator]), 1, None)
    history = _march(state, times, lambda t, dt: np.interp(t, times, forces) * dt)
    return _motion(times, history[:, 0, :, 0])


def simulate(
    oscillator: BilinearOscillator | ShearBuilding,
    shaking: Shaking,
    time: ArrayLike,
    samples: int = 10_000,
    seed: int = 0,
) -> Any:
    """``samples`` motions from rest (eq. 3.1), recorded at the instants of ``time``.

    An oscillator gives a ``Motion``, and a building a ``BuildingMotion``.
    """
    times = check.times("time", time)
    samples, random = check.whole_number("samples", samples, 1), np.random.default_rng(seed)

    def impulse(t: float, dt: float) -> Array:
        return np.sqrt(shaking.power(t) * dt) * random.standard_normal(samples)

    history = _march(_State(as_building(oscillator), samples, shaking.ground), times, impulse)
    storeys = tuple(_motion(times, storey) for storey in history.swapaxes(0, 1))
    return BuildingMotion(storeys) if isinstance(oscillator, ShearBuilding) else storeys[0]


def _march(state: _State, times: Array, impulse: Callable[[float, float], Array | float]) -> Array:
    """A snapshot at each of ``times``; ``impulse(t, dt)`` acts in the step whose middle is t."""
    history = [state.snapshot()]
    for start, end in pairwise(times):
        # Round-off must not add a step, which would change every later draw.
        count = max(steps_covering(end - start, state.longest_step), 1)
        dt = (end - start) / count
        for middle in start + dt * (np.arange(count) + 0.5):
            state.step(middle, dt, impulse(middle, dt))
        history.append(state.snapshot())
    return np.array(history)


def _motion(time: Array, history: Array) -> Motion:
    x, y, force, *damage = history.swapaxes(0, 1)
    return Motion(time, x, y, force, dict(zip(MEASURES, damage)))

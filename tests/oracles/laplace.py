"""A transient wall, cylinder or sphere by the Laplace transform, inverted numerically. It uses no eigenvalue."""

from dataclasses import dataclass

from mpmath import MPContext

mp = MPContext()
mp.dps = 30
NODES = 24


@dataclass(frozen=True)
class Face:
    """a T + b (flux out of the solid) = c"""

    a: float
    b: float
    c: float


@dataclass(frozen=True)
class Slab:
    power: int
    """Of the coordinate in the area."""
    ends: tuple
    faces: tuple
    """The first is not used in a cylinder or a sphere."""
    k: float
    alpha: float
    initial: tuple
    source: tuple
    """Polynomials, lowest power first; even ones in a cylinder or a sphere."""

    def at(self, x, t):
        """The temperature, the flux and the energy gained, by Talbot's contour."""
        radius, totals = mp.mpf(2 * NODES) / (5 * t), [0, 0, 0]
        for node in range(NODES):
            s, weight = radius, 0.5
            if node:
                angle = node * mp.pi / NODES
                cot = mp.cot(angle)
                s, weight = radius * angle * (cot + 1j), 1 + 1j * (angle + (angle * cot - 1) * cot)
            weight *= mp.exp(s * t) * radius / NODES
            totals = [total + (weight * each).real for total, each in zip(totals, self._transforms(x, s), strict=True)]
        return [float(total) for total in totals]

    def _transforms(self, x, s):
        driving = [self.alpha * mp.mpf(q) / (self.k * s) + f for f, q in zip(self.initial, self.source, strict=True)]
        particular = [0] * (len(driving) + 2)
        for n in reversed(range(len(driving))):
            particular[n] = (driving[n] + self.alpha * particular[n + 2] * (n + 2) * (n + 1 + self.power)) / s
        m = mp.sqrt(s / self.alpha)
        places = {place: self._solutions(m, particular, mp.mpf(place)) for place in {*self.ends, x}}
        sides = [1] if self.power else [0, 1]
        rows = []
        for side in sides:
            face, outward = self.faces[side], 2 * side - 1
            row = [face.a * value - face.b * outward * self.k * slope for value, slope in places[self.ends[side]]]
            rows.append([face.c / s - row[0], *row[1:]])
        if self.power:
            weights = [1, rows[0][0] / rows[0][1]]
        else:
            (e, a, b), (f, c, d) = rows
            weights = [1, (e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)]

        def whole(place, order):
            return sum(weight * pair[order] for weight, pair in zip(weights, places[place], strict=True))

        angle = (1, 2 * mp.pi, 4 * mp.pi)[self.power]
        start, end = map(mp.mpf, self.ends)
        entering = sum((2 * n - 1) * self.k * whole(self.ends[n], 1) * self.ends[n] ** self.power for n in sides)
        made = sum(q * (end**n - start**n) / n for n, q in enumerate(self.source, self.power + 1))
        return whole(x, 0), -self.k * whole(x, 1), angle * (entering + made / s) / s

    def _solutions(self, m, particular, x):
        """The value and slope of the particular solution, and of each homogeneous one."""
        (start, end), found = self.ends, [mp.polyval(particular[::-1], x, derivative=True)]
        if self.power == 0:
            left, right = mp.exp(-m * (x - start)), mp.exp(-m * (end - x))
            return [*found, (left, -m * left), (right, m * right)]
        if self.power == 1:
            return [*found, (mp.besseli(0, m * x), m * mp.besseli(1, m * x))]
        if x == 0:
            return [*found, (m, 0)]
        return [*found, (mp.sinh(m * x) / x, (m * mp.cosh(m * x) - mp.sinh(m * x) / x) / x)]

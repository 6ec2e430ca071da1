"""Answers by brute force, in the user's terms. Shares nothing with the product."""

import itertools
import random
from collections import Counter
from fractions import Fraction


def fairness(loads, sizes=None, objective="dec-min"):
    """A key that is smaller for fairer loads."""
    sign = 1 if objective == "dec-min" else -1
    pairs = zip(loads, sizes or itertools.repeat(1), strict=False)
    return sorted((sign * Fraction(load) / size for load, size in pairs), reverse=True)


def best(candidates, key):
    keys = [key(candidate) for candidate in candidates]
    least = min(keys)
    return [candidate for candidate, one in zip(candidates, keys, strict=True) if one == least]


def vectors(lower, upper):
    return itertools.product(*(range(low, high + 1) for low, high in zip(lower, upper, strict=True)))


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def net_out(nodes, tail, head, values):
    out = [0] * nodes
    for start, end, value in zip(tail, head, values, strict=True):
        out[start] += value
        out[end] -= value
    return out


def profile(values):
    return sorted(Counter(values).items(), reverse=True)


def canonical_partition(points):
    """From the definition: each part is the smallest set that is tight and holds the rest's largest entries."""
    point, count = best(points, fairness)[0], len(points[0])
    subsets = [set(s) for size in range(count + 1) for s in itertools.combinations(range(count), size)]
    tight = [s for s in subsets if sum(point[i] for i in s) == min(sum(other[i] for i in s) for other in points)]
    levels, covered = [], set()
    while len(covered) < count:
        value = max(point[i] for i in range(count) if i not in covered)
        chain = next(s for s in tight if s >= {i for i in range(count) if point[i] >= value})
        levels.append((value, chain - covered))
        covered = chain
    return levels


class Dice(random.Random):
    def chance(self, probability=0.5):
        return self.random() < probability

    def ints(self, low, high, count):
        return [self.randint(low, high) for _ in range(count)]

    def order(self, *goals):
        return self.sample(goals, self.randint(1, len(goals)))

    def objective(self):
        return "inc-max" if self.chance(0.3) else "dec-min"

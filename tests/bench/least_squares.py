"""A small least-squares fit whose weights cannot be negative."""
from collections import defaultdict

# Of two counts that always go together, this lets both have a share.
RIDGE = 1e-7
SECOND_CHANCES = 3


def _solve(names, products, targets):
    rows = [[products[one, other] * (1 + RIDGE * (one == other)) for other in names]
            + [targets[one]] for one in names]
    for at, pivot in enumerate(rows):
        pivot[:] = [value / pivot[at] for value in pivot]
        for row in rows:
            if row is not pivot and (factor := row[at]):
                row[:] = [value - factor * part for value, part in zip(row, pivot)]
    return {name: row[-1] for name, row in zip(names, rows)}


def _solve_positive(names, products, targets):
    while True:
        weights = _solve(names, products, targets)
        worst = min(names, key=lambda name: weights[name] * products[name, name] ** 0.5)
        if weights[worst] >= 0:
            return weights
        names = [name for name in names if name != worst]


def fit(samples):
    """Each sample is (counts by name, the measured sum, its importance). Returns the weights."""
    products, targets = defaultdict(float), defaultdict(float)
    for counts, measured, importance in samples:
        for one, count in counts.items():
            targets[one] += importance * count * measured
            for other, other_count in counts.items():
                products[one, other] += importance * count * other_count
    known = sorted(name for name in targets if products[name, name])
    weights = _solve_positive(known, products, targets)
    # A name that was dropped early may be of use once others have gone.
    for _ in range(SECOND_CHANCES):
        for one in known:
            if one not in weights and targets[one] > sum(products[one, other] * weight
                                                         for other, weight in weights.items()):
                weights = _solve_positive([*weights, one], products, targets)
    return {name: weights.get(name, 0) for name in known}


def predict(weights, counts):
    return sum(weights.get(name, 0) * count for name, count in counts.items())

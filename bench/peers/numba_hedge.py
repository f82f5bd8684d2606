"""A book's hedge along one scenario by bumping, in plain Numba on one core. Prints its seconds and its Greeks as JSON.

Usage: numba_hedge.py PROBLEM.json. At each date, each policy is valued on 8 paths of its own, and again with each index
and the rate factor bumped. As in tailnest, one bank for each regime serves every date. Drawing it is not timed.
"""
import json
import sys
import time

import numpy as np
from numba import njit
from policy_model import INCOME, annuity_ratio, book_arrays, first_state, lapse_terms, step

PATHS, BUMP, LEAST_SURVIVAL = 8, 1e-6, 2e-3


@njit(fastmath={"contract", "reassoc", "arcp"}, error_model="numpy")
def hedge_policy(terms, last, held, amounts, chances, lapse_rates, dynamic, weights, outer, regimes, bonds, rates, bank, moves):
    """Each Greek, summed over the dates. `rates` holds B(s) and v(s), and `moves` the paths' discounts and factors."""
    indices = weights.shape[1]
    greeks, values = np.zeros(indices + 1), np.zeros(indices + 2)
    own, funds = amounts.copy(), np.empty(len(amounts))
    outer_state, kept = first_state(terms, own.sum()), 1 - terms.fee / 12
    loadings, variances = rates[0], rates[1]
    years = np.arange(0, len(chances) - terms.end, 12)
    for date in range(last):
        growth, left = bank[regimes[date]], terms.end - date
        for bump in range(indices + 2):
            curve = bonds[date, : len(chances) - date + 1]
            if bump == indices:
                curve = curve * (1 - BUMP * loadings[: len(curve)])
            total = 0.0
            for path in range(PATHS):
                ratio = 1.0
                if terms.benefit == INCOME:
                    convexity = (variances[left + years] - variances[left] - variances[years]) / 2
                    shift = np.exp(-loadings[years] * moves[1, path, left] - convexity)
                    ratio = annuity_ratio(terms, chances, curve[left + years] / curve[left] * shift)
                account = 0.0
                for at in range(terms.held):
                    funds[at] = own[at] * (1 + BUMP * weights[held[at], bump] if bump < indices else 1.0)
                    account += funds[at]
                state, before = (account,) + outer_state[1:], 1.0
                for ahead in range(1, last - date + 1):
                    discount = curve[ahead] * moves[0, path, ahead]
                    grown, factor = 0.0, kept * before / discount
                    for at in range(terms.held):
                        funds[at] *= factor * growth[path, ahead - 1, held[at]]
                        grown += funds[at]
                    month = date + ahead
                    state, opening, closing = step(terms, state, grown, month, chances[month - 1], ratio, lapse_rates, dynamic)
                    total += discount * closing - before * opening
                    before = discount
                    if grown == 0:
                        funds[0] = state[0]
                    elif state[0] != grown:
                        for at in range(terms.held):
                            funds[at] *= state[0] / grown
            values[bump] = total / PATHS
        greeks += (values[:-1] - values[-1]) / BUMP

        for at in range(terms.held):
            own[at] *= kept * outer[date, held[at]]
        grown = own.sum()
        outer_state = step(terms, outer_state, grown, date + 1, chances[date], 1.0, lapse_rates, dynamic)[0]
        if grown == 0:
            own[0] = outer_state[0]
        else:
            own *= outer_state[0] / grown
    return greeks


def draw_bank(random, problem, mixes, variances, months):
    """Four antithetic pairs: the funds' discounted growth from each regime, and the rate's discounts and factors."""
    root, volatilities = np.array(problem["root"]), np.array(problem["volatilities"])
    normals = random.standard_normal((PATHS // 2, months, len(root))) @ root.T
    normals, lots = np.concatenate([normals, -normals]), np.tile(random.random((PATHS // 2, months)), (2, 1))
    regimes, factors = np.zeros((2, PATHS, months), int), np.zeros((PATHS, months + 1))
    regimes[1, :, 0] = 1
    for month in range(1, months + 1):
        factors[:, month] = problem["memory"] * factors[:, month - 1] + problem["shock"] * normals[:, month - 1, -1]
        if month < months:
            regimes[:, :, month] = lots[:, month] < np.array(problem["volatileNext"])[regimes[:, :, month - 1]]
    sds = volatilities[regimes]
    discounts = np.exp(-(np.cumsum(factors, axis=1) - factors) / 12 - variances[: months + 1] / 2)
    return np.exp(sds * normals[:, :, :-1] - sds**2 / 2) @ mixes.T, np.array([discounts, factors])


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        problem = json.load(file)
    book, holdings, amounts, living_through = book_arrays(problem["policies"])
    basis, regimes, random = problem["basis"], np.array(problem["regimes"]), np.random.default_rng(1)
    weights = np.array([fund["weights"] for fund in basis["funds"]], float)
    mixes = weights * np.array([[1 - fund["fee"] / 12] for fund in basis["funds"]])
    outer = np.exp(np.reshape(problem["returns"], (weights.shape[1], -1)).T) @ mixes.T
    curve, rates = np.array(problem["curve"]), np.array([problem["loadings"], problem["variances"]])
    dates, ahead = np.arange(len(regimes))[:, None], np.arange(living_through.shape[1] + 1)
    factors = np.array([0, *problem["rateFactors"][:-1]])[:, None]
    convexity = (rates[1][dates + ahead] - rates[1][dates] - rates[1][ahead]) / 2
    bonds = np.exp(curve[dates + ahead] - curve[dates] - rates[0][ahead] * factors - convexity)

    seconds, greeks = [], []
    for row in [0, *range(len(book))]:
        terms, chances = book[row], living_through[row]
        last = min(terms["end"], 1 + int((np.cumprod(chances) >= LEAST_SURVIVAL).sum()))
        bank, moves = draw_bank(random, problem, mixes, rates[1], int(terms["end"]))
        market = (weights, outer, regimes, bonds, rates, bank, moves)
        start = time.process_time()
        greeks.append(hedge_policy(terms, last, holdings[row], amounts[row], chances, *lapse_terms(basis["lapse"]), *market))
        seconds.append(time.process_time() - start)
    # The first call only compiles.
    print(json.dumps({"seconds": sum(seconds[1:]), "greeks": np.sum(greeks[1:], axis=0).tolist()}))


main()

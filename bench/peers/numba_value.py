"""A book's value today by a plain Numba loop, on one core. Prints its seconds and each policy's value as JSON.

Usage: numba_value.py BOOK.json PATHS.bin. All the policies share one set of paths, and drawing it is not timed. It is
written to PATHS.bin as float32 discounted factors, by path, index and month, so that the values can be compared.
"""
import json
import sys
import time

import numpy as np
from numba import njit
from policy_model import INCOME, annuity_ratio, book_arrays, first_state, lapse_terms, step


@njit(fastmath={"contract", "reassoc", "arcp"}, error_model="numpy")
def value_book(book, holdings, amounts, living_through, lapse_rates, dynamic, growth, discounts):
    values = np.zeros(len(book))
    for row in range(len(book)):
        terms, held, chances = book[row], holdings[row], living_through[row]
        ratio = 1.0
        if terms.benefit == INCOME:
            ratio = annuity_ratio(terms, chances, discounts[terms.end :: 12] / discounts[terms.end])
        funds = np.empty(amounts.shape[1])
        total, kept = 0.0, 1 - terms.fee / 12
        for path in range(len(growth)):
            funds[:] = amounts[row]
            state = first_state(terms, funds.sum())
            for month in range(1, terms.end + 1):
                grown = 0.0
                for at in range(terms.held):
                    funds[at] *= kept * growth[path, month - 1, held[at]]
                    grown += funds[at]
                state, opening, closing = step(terms, state, grown, month, chances[month - 1], ratio, lapse_rates, dynamic)
                total += discounts[month] * closing - discounts[month - 1] * opening
                if grown == 0:
                    funds[0] = state[0]
                elif state[0] != grown:
                    for at in range(terms.held):
                        funds[at] *= state[0] / grown
        values[row] = total / len(growth)
    return values


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        problem = json.load(file)
    arrays, basis = book_arrays(problem["policies"]), problem["basis"]
    months, volatilities = int(arrays[0]["end"].max()), np.array(problem["volatilities"])
    root = np.linalg.cholesky(problem["correlation"])
    normals = np.random.default_rng(1).standard_normal((problem["paths"], months, len(root))) @ root.T
    discounted = np.exp(volatilities * normals / np.sqrt(12) - volatilities**2 / 24).astype(np.float32)
    discounted.transpose(0, 2, 1).tofile(sys.argv[2])

    discounts = np.exp(problem["curve"])
    weights = np.array([np.array(fund["weights"]) * (1 - fund["fee"] / 12) for fund in basis["funds"]])
    growth = discounted @ weights.T * (discounts[:months] / discounts[1 : months + 1])[:, None]
    seconds = []
    for paths in (growth[:1], growth, growth):
        start = time.process_time()
        values = value_book(*arrays, *lapse_terms(basis["lapse"]), paths, discounts)
        seconds.append(time.process_time() - start)
    print(json.dumps({"seconds": min(seconds[1:]), "values": values.tolist()}))


main()

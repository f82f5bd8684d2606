"""The policy model of docs/reference/books.md in plain Numba, under the standard conventions, for peers to import.

It works from each policy's terms, and takes nothing from tailnest's schedules.
"""
import numpy as np
from numba import njit

NONE, MATURITY, ACCUMULATION, WITHDRAWAL, LIFETIME, INCOME = range(6)
BENEFITS = [None, "maturity", "accumulation", "withdrawal", "lifetime", "income"]

WHOLE = "benefit has_death death_ratchets living_ratchets age months_in_force maturity end held".split()
REAL = "count fee rider_fee death_base death_roll_up living_base living_roll_up".split()
REAL += "fee_on_base withdrawal_rate balance withdrawal_age annuity_rate".split()
TERMS = np.dtype([(name, np.int64) for name in WHOLE] + [(name, np.float64) for name in REAL])


def terms_of(policy):
    death, living = policy["death"] or {}, policy["living"] or {}
    return (
        *(BENEFITS.index(living.get("benefit")), bool(death), death.get("ratchets", 0), living.get("ratchets", 0)),
        *(policy["ageMonths"], policy["monthsInForce"], policy["maturity"] or 0, policy["end"], len(policy["holdings"])),
        *(policy["count"], policy["fee"], policy["riderFee"], death.get("amount", 0), death.get("rollUp", 0)),
        *(living.get(key, 0) for key in ("amount", "rollUp", "feeOnBase", "withdrawalRate")),
        np.inf if living.get("benefit") == "lifetime" else living.get("balance", 0),
        *(living.get(key, 0) for key in ("withdrawalAge", "annuityRate")),
    )


def book_arrays(policies):
    """From tailnest's policies as JSON: their terms, funds, amounts, and chances of living through each month."""
    width = max(len(policy["holdings"]) for policy in policies)
    months = 12 * max(len(policy["deathRates"]) for policy in policies) + 12
    holdings, amounts = np.zeros((len(policies), width), np.int64), np.zeros((len(policies), width))
    living_through = np.zeros((len(policies), months))
    for row, policy in enumerate(policies):
        holdings[row, : len(policy["holdings"])] = policy["holdings"]
        amounts[row, : len(policy["amounts"])] = policy["amounts"]
        chances = np.repeat((1 - np.array(policy["deathRates"])) ** (1 / 12), 12)[policy["ageMonths"] % 12 :]
        living_through[row, : len(chances)] = chances
    return np.array([terms_of(policy) for policy in policies], TERMS), holdings, amounts, living_through


def lapse_terms(lapse):
    """The rates by policy year, and the dynamic factor's floor, slope and threshold."""
    dynamic = (lapse or {}).get("dynamic") or {"floor": 1, "slope": 0, "threshold": 0}
    rates = tuple(map(float, lapse["rates"] if lapse else [0]))
    return rates, tuple(float(dynamic[key]) for key in ("floor", "slope", "threshold"))


@njit
def annuity_ratio(terms, living_through, bonds):
    """The market's annuity over the guaranteed one. `bonds` are the prices at maturity, by whole years to run."""
    alive, market, guaranteed = 1.0, 0.0, 0.0
    for month in range(terms.end, len(living_through)):
        year, rest = divmod(month - terms.end, 12)
        if rest == 0:
            market += alive * bonds[year]
            guaranteed += alive * np.exp(-terms.annuity_rate * year)
        alive *= living_through[month]
    return market / guaranteed


@njit(inline="always")
def first_state(terms, account):
    """The account, the two bases, the balance and the number in force."""
    return account, terms.death_base, terms.living_base, terms.balance, terms.count


@njit(inline="always")
def step(terms, state, grown, month, living_through, ratio, lapse_rates, dynamic):
    """Moves a policy into `month`, in which its funds have come to `grown` after their monthly fees and growth.

    Gives the new state, the rider fees at the month's start, and the claims less the rider fees at its end. The caller
    keeps the funds, and moves them pro rata to the new account: counting references to arrays here would cost as much
    as the step itself.
    """
    account, death_base, living_base, balance, in_force = state
    opening = in_force * account * terms.rider_fee / 12
    account = grown
    closing = in_force * (1 - living_through) * max(death_base - account, 0.0)
    in_force *= living_through

    elapsed = terms.months_in_force + month
    is_anniversary = elapsed % 12 == 0
    if is_anniversary:
        charge = min(account, terms.fee_on_base * living_base)
        closing -= in_force * charge
        account -= charge
        is_retired = terms.benefit == LIFETIME and terms.age + month >= 12 * terms.withdrawal_age
        death_base *= 1 + terms.death_roll_up
        if not is_retired:
            living_base *= 1 + terms.living_roll_up
        if terms.death_ratchets:
            death_base = max(death_base, account)
        if terms.living_ratchets:
            living_base = max(living_base, account)
        if is_retired or terms.benefit == WITHDRAWAL:
            withdrawal = min(terms.withdrawal_rate * living_base, balance)
            closing += in_force * max(withdrawal - account, 0.0)
            account, death_base = max(account - withdrawal, 0.0), max(death_base - withdrawal, 0.0)
            balance -= withdrawal
    if (month == terms.maturity or month == terms.end) and terms.benefit != NONE and terms.benefit != LIFETIME:
        owed = balance if terms.benefit == WITHDRAWAL else living_base * (ratio if terms.benefit == INCOME else 1.0)
        closing += in_force * max(owed - account, 0.0)
        if month < terms.end:
            account = living_base = max(account, living_base)
    if is_anniversary:
        floor, slope, threshold = dynamic
        moneyness = (death_base if terms.benefit == NONE else living_base) / max(account, 1e-12)
        factor = min(max(1 - slope * (moneyness - threshold), floor), 1.0)
        in_force *= 1 - factor * lapse_rates[min(elapsed // 12, len(lapse_rates)) - 1]
    return (account, death_base, living_base, balance, in_force), opening, closing

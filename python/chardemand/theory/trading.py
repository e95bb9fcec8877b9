"""Run a simulated economy month by month. Prices come from clearing the market, and only so."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chardemand.errors import InputError
from chardemand.estimation.moments import Array
from chardemand.theory.agents import Agents, Demands
from chardemand.theory.economy import Economy
from chardemand.theory.firms import Firms
from chardemand.theory.market import clearing_log_prices

# The latent demand that all firms share: at first a price near 20, then 6% a year on average.
_FIRST_MOOD, _MOOD_TREND, _MOOD_VOLATILITY = 4.0, 0.005, 0.04
# exp() overflows a little past 700.
_MAX_LOG_PRICE = 600
_SCORE_LIMIT = 3


@dataclass(frozen=True)
class Market:
    """One cleared month."""

    month: int  # from 1
    firms: Firms
    values: Array  # (N, K): what agents rank: each reported signal, or price times shares
    scores: Array  # (N, K), published at the month's end; NaN before a characteristic starts
    demands: Demands
    supply: Array
    log_prices: Array


def trade(economy: Economy) -> Iterator[Market]:
    # With a stream each, the same seed gives the same firms whatever the agents are like.
    for_firms, for_agents, for_mood, for_frictions = np.random.default_rng(economy.seed).spawn(4)
    agents = Agents(economy, for_agents)
    first_months = np.array([trait.first_month for trait in economy.characteristics.values()])
    is_linked = np.array([trait.moves_with_price for trait in economy.characteristics.values()])
    firms = Firms.founded(economy, for_firms, 1, economy.firms)
    next_key = economy.firms + 1
    known_scores = np.zeros_like(firms.signals)
    mood, sizes = _FIRST_MOOD, np.ones(economy.firms)

    for month in range(1, economy.months + 1):
        if month > 1:
            stays = for_firms.random(len(firms.keys)) >= economy.exit_rate
            n_delisted = for_frictions.binomial(len(stays), economy.delisting_rate)
            stays[sizes.argsort()[:n_delisted]] = False
            n_entrants = for_firms.poisson(economy.entry_rate * economy.firms)
            entrants = Firms.founded(economy, for_firms, next_key, n_entrants)
            next_key += n_entrants
            firms = firms.aged(economy, for_firms, month).turned_over(stays, entrants)
            # An entrant has no scores yet, so the agents take it for an average firm.
            known_scores = np.concatenate([known_scores[stays], np.zeros_like(entrants.signals)])
            mood += for_mood.normal(_MOOD_TREND, _MOOD_VOLATILITY)
        if len(firms.keys) < 2:
            raise InputError(
                f"Fewer than 2 firms are left in month {month}. "
                f"Lower `exit_rate` or `delisting_rate`, or raise `entry_rate` or `firms`."
            )
        demands = agents.demand(month, known_scores, mood, firms.reputation)
        # Orders that are gone a month later make prices bounce.
        bounce = economy.price_bounce * for_frictions.standard_normal(len(firms.keys))
        supply = firms.supply + bounce * (demands.wealth @ demands.slopes)
        log_prices = _clear(month, demands, supply)
        values = np.where(is_linked, np.exp(log_prices)[:, None] * firms.shares, firms.reported)
        scores = np.where(month >= first_months, _scores(values), np.nan)
        yield Market(month, firms, values, scores, demands, supply, log_prices)
        sizes = values[:, is_linked.argmax()] if is_linked.any() else log_prices
        known_scores = np.nan_to_num(scores)


def _scores(values: Array) -> Array:
    """The Gaussian scores of the values' ranks, which continuous draws leave untied."""
    from scipy.special import ndtri

    ranks = values.argsort(axis=0).argsort(axis=0)
    return np.clip(ndtri((ranks + 0.5) / len(values)), -_SCORE_LIMIT, _SCORE_LIMIT)


def _clear(month: int, demands: Demands, supply: Array) -> Array:
    advice = "Raise `price_slope`, or lower `price_slope_dispersion`."
    try:
        log_prices = clearing_log_prices(demands.wealth, demands.slopes, demands.appeal, supply)
    except InputError as error:
        raise InputError(f"The market cannot clear in month {month}. {error} {advice}") from None
    if np.abs(log_prices).max() > _MAX_LOG_PRICE:
        raise InputError(f"Demand is so flat in month {month} that prices overflow. {advice}")
    return log_prices

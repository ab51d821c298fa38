"""The headline figures and the table of the Barrier options view."""

import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

import firstpassage as fp

from ...numerals import counted, plain
from .barrier_models import MODELS
from .barrier_pricing import Prices
from .barrier_terms import Terms
from .estimates import columns_of, quotes

Fact = tuple[str, str]


def at_the_spot(prices: Prices, spot: float) -> dict[str, fp.Estimate]:
    """The best estimates so far at the chosen spot and the last maturity, by a column's name."""
    column, quote = int(np.argmax(prices.spots == spot)), prices.quote
    price = _point(prices.price, (-1, column))
    found = {"price": quote if quote is not None and quote.size > price.size else price}
    if prices.dated is not None:
        dated = found["on_dates"] = _point(prices.dated, column)
        found["surcharge"] = _difference(dated, found["price"])
    if quote is not None and quote.delta is not None:
        found["delta"] = quote.delta
    return found


def _point(estimate: fp.Estimate, cut: Any) -> fp.Estimate:
    values = {field.name: getattr(estimate, field.name) for field in fields(fp.Estimate)}
    return fp.Estimate(**{name: x[cut] if np.ndim(x) else x for name, x in values.items()})


def _difference(first: fp.Estimate, second: fp.Estimate) -> fp.Estimate:
    """Of two that are independent."""
    return fp.Estimate(
        first.value - second.value,
        np.hypot(first.standard_error, second.standard_error),
        min(first.size, second.size),
        min(first.effective_size, second.effective_size),
        doubt=first.doubt or second.doubt,
    )


def facts(prices: Prices, settings: Mapping[str, Any]) -> list[Fact]:
    """The figures at the chosen spot and the last maturity, each with its caption."""
    estimates = at_the_spot(prices, settings["spot"])
    headline, meaning = quotes(estimates.pop("price"), ...)[0]
    found = [(headline, f"price, {meaning}; {_where(Terms.of(settings), settings['days'])}")]
    dates = counted(settings["monitoring"], "date")
    names = {"on_dates": f"watched on {dates}", "surcharge": "added by the dates", "delta": "delta"}
    for name, estimate in estimates.items():
        headline, meaning = quotes(estimate, ...)[0]
        low, high = estimate.interval()
        if name == "surcharge" and estimate.reliable and low < 0 < high:
            # Its two samples are independent, so noise would decide its sign.
            headline, meaning = f"Under {plain(max(-low, high), 2)}", "too little to tell"
        # The first figure has said what ± means.
        found.append((headline, names[name] + f"; {meaning}" * ("±" not in headline)))
    if prices.quote is not None and prices.quote.vanilla is not None:
        found.append((plain(prices.quote.vanilla, 5), "with no barrier"))
    return [*found, _fairness(prices.price, settings)]


def effort(prices: Prices, settings: Mapping[str, Any], method: str) -> tuple[Fact, float]:
    """How many paths are behind the figures, and what share that is of those asked for."""
    estimates, draws = at_the_spot(prices, settings["spot"]), settings["draws"]
    size, notes = estimates["price"].size, [f"{method} method"]
    others = {"delta": estimates.get("delta"), "the dates": prices.dated, "curves": prices.price}
    notes += [f"{x.size:,} for {name}" for name, x in others.items() if x and x.size != size]
    notes += [f"{draws:,} asked for"] * (size < draws)
    return (f"{size:,} paths", "; ".join(notes)), size / draws


def _where(terms: Terms, days: float) -> str:
    if terms.has_touched:
        return f"spot {plain(terms.spot, 9)} has already touched the barrier"
    if terms.cannot_pay:
        return "it is knocked out before it can pay"
    return f"spot {plain(terms.spot, 9)}, {plain(days, 6)} day{'s' * (days != 1)}"


def _fairness(price: fp.Price, settings: Mapping[str, Any]) -> Fact:
    if price.is_martingale:
        return "Arbitrage-free", f"by the martingale drift {plain(price.drift, 4)}"
    mean, fair = price.growth[-1, 0], math.exp(settings["rate"] * settings["days"] / 365)
    digits = 6 if plain(mean, 6) != plain(fair, 6) else 12
    growth = f"E exp(<var>Z<sub>T</sub></var>) = {plain(mean, digits)}"
    return "Not a martingale", f"{growth}, not {plain(fair, digits)}, so not arbitrage-free"


def caption(settings: Mapping[str, Any]) -> str:
    """The terms and the model, for a figure that is shown without its controls."""
    terms, model = Terms.of(settings), MODELS[settings["model"]]

    def named(*names: str) -> str:
        return ", ".join(f"{name} {plain(settings[name], 6)}" for name in names)

    levels = " and ".join(plain(level, 6) for level in terms.levels.values())
    paid = named("strike", *["rebate"] * bool(settings["rebate"]), "rate")
    drift = f"{named('dividend')}, martingale drift" if settings["martingale"] else named("drift")
    values = ", ".join(plain(settings[name], 6) for name in model.names)
    return (
        f"Barrier at {levels}, {paid}, {drift}. {model.label}: {model.symbols} = {values}. "
        f"Dot: {named('spot')}."
    )


def table_of(prices: Prices, spot: float) -> dict[str, Any]:
    """A row for each maturity and spot. A figure is left empty where it was not estimated."""
    days, spots, price = prices.days, prices.spots, prices.price
    count = price.value.size
    table = {"days": np.repeat(days, spots.size), "spot": np.tile(spots, len(days))}

    def put(columns: Mapping[str, Any], rows: Any = slice(None)) -> None:
        for name, values in columns.items():
            is_flag = np.asarray(values).dtype == bool
            blank = np.full(count, None if is_flag else math.nan)
            table.setdefault(name, blank if rows != slice(None) else np.empty_like(values))
            table[name][rows] = values

    put(columns_of("price", price))
    if prices.touch is not None:
        put(columns_of("touch", prices.touch))
    table["paths"] = np.full(count, price.size)
    if price.vanilla is not None:
        table["vanilla"] = price.vanilla.ravel()
    if prices.dated is not None:
        put(columns_of("on_dates", prices.dated), slice(-spots.size, None))
    row, estimates = count - spots.size + int(np.argmax(spots == spot)), at_the_spot(prices, spot)
    for name, estimate in estimates.items():
        put(columns_of(name, estimate), slice(row, row + 1))
    table["paths"][row] = estimates["price"].size
    return table

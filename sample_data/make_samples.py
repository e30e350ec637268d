"""Write the simulated fleets in this folder: python sample_data/make_samples.py [FOLDER]"""

from __future__ import annotations

import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]

SEED = 2022

# Mean, standard deviation, minimum and maximum in Table 3 of Delnava & Dai (2025). The prices are in sound
# units: the table prints the electricity price 10,000 times too small, and the mean fuel price 10 times too large.
CAPACITY = (1345.84, 838.1, 229.0, 3498.6)
GENERATION = (4_320_295.0, 3_539_883.0, 108_090.0, 15_701_082.0)
HOURS = (14_253.16, 12_548.21, 937.12, 75_645.01)
ELECTRICITY_PRICE = (108.0, 32.0, 51.0, 213.0)
FUEL_PRICE = (4.6677, 2.45179, 1.798, 14.2375)

# Short tons of CO2 from one MMBtu.
COAL_FACTOR, GAS_FACTOR = 0.1035, 0.059

CREATURES = "Basilisk Centaur Dragon Gargoyle Goblin Griffin Kraken Mermaid Pegasus Sphinx Unicorn Yeti"
PLACES = "Bluff Creek Falls Hollow Point Ridge"
REGIONS = ("Northmarch", "Eastmarch", "Midmarch", "Southmarch", "Westmarch")


def plant_names(count: int, random: np.random.Generator) -> list[str]:
    names = [" ".join(pair) for pair in product(CREATURES.split(), PLACES.split())]
    return sorted(random.permutation(names)[:count].tolist())


def calibrated(target: tuple[float, float, float, float], order: Floats) -> Floats:
    """Values with about the target's mean and spread, and its extremes, ranked as `order` is."""
    mean, deviation, low, high = target
    count = len(order)
    # The two extremes are given, so the rest makes up what they leave of the mean and the variance.
    inner_mean = (count * mean - low - high) / (count - 2)
    squares = (count - 1) * deviation**2 + count * mean**2 - low**2 - high**2
    centre = (inner_mean - low) / (high - low)
    variance = (squares / (count - 2) - inner_mean**2) / (high - low) ** 2
    size = centre * (1 - centre) / variance - 1
    inner = stats.beta.ppf((np.arange(count - 2) + 0.5) / (count - 2), centre * size, (1 - centre) * size)
    values = low + (high - low) * np.concatenate([[0.0], inner, [1.0]])
    return np.asarray(values[order.argsort().argsort()], dtype=float)


def fleet(count: int, random: np.random.Generator) -> pd.DataFrame:
    """Coal plants, some of which also burn gas. Plants that run little need more fuel for a MWh."""

    def noise(spread: float) -> Floats:
        return random.normal(0, spread, count)

    capacity = calibrated(CAPACITY, noise(1))
    generation = calibrated(GENERATION, np.log(capacity) + noise(0.33))
    load = generation / (capacity * 8760)
    gas_share = np.where(random.random(count) < 0.2, random.uniform(0.1, 0.55, count), 0.0)
    heat_rate = 9.25 * (load / 0.5) ** -0.11 * (1 - 0.15 * gas_share) * np.exp(abs(noise(0.12)) + noise(0.02))
    factor = ((1 - gas_share) * COAL_FACTOR + gas_share * GAS_FACTOR) * np.exp(noise(0.025))
    region = random.integers(len(REGIONS), size=count)
    power_market, fuel_market = random.normal(size=(2, len(REGIONS)))
    return pd.DataFrame(
        {
            "plant_id": [f"S{number:03}" for number in range(1, count + 1)],
            "plant": plant_names(count, random),
            "region": np.array(REGIONS)[region],
            "fuel_type": np.where(gas_share > 0, "coal and gas", "coal"),
            "capacity_mw": capacity,
            "operating_hours": calibrated(HOURS, np.log(generation) + gas_share + noise(0.45)),
            "fuel_mmbtu": generation * heat_rate,
            "generation_mwh": generation,
            "co2_short_tons": generation * heat_rate * factor,
            "electricity_price_usd_per_mwh": calibrated(ELECTRICITY_PRICE, power_market[region] + noise(0.8)),
            "fuel_price_usd_per_mmbtu": calibrated(FUEL_PRICE, fuel_market[region] + noise(0.8)),
        }
    )


def panel(random: np.random.Generator) -> pd.DataFrame:
    """Forty plants over four years of rising prices, with SO2 and NOx that depend on each plant's controls."""
    base = fleet(40, random)
    count = len(base)
    so2_rate = np.exp(random.normal(np.log(0.14), 0.6, count)) / 2000
    nox_rate = np.exp(random.normal(np.log(0.11), 0.4, count)) / 2000
    years = []
    for step, (power, coal, index) in enumerate(
        [(0.88, 0.74, 100.0), (0.87, 0.72, 101.3), (0.92, 0.81, 105.9), (1.0, 1.0, 113.4)]
    ):
        activity, wear, carbon, sulphur, nitrogen, power_drift, coal_drift = np.exp(
            random.normal(size=(7, count)) * np.array([[0.08], [0.015], [0.015], [0.1], [0.08], [0.03], [0.05]])
        )
        activity *= 0.97**step
        year = base.copy()
        year.insert(3, "year", 2019 + step)
        year["generation_mwh"] *= activity
        year["operating_hours"] *= activity**0.7
        year["fuel_mmbtu"] *= activity * wear
        year["co2_short_tons"] *= activity * wear * carbon
        year.insert(10, "so2_short_tons", year["fuel_mmbtu"] * so2_rate * sulphur * 0.93**step)
        year.insert(11, "nox_short_tons", year["fuel_mmbtu"] * nox_rate * nitrogen * 0.96**step)
        year["electricity_price_usd_per_mwh"] *= power * power_drift
        year["fuel_price_usd_per_mmbtu"] *= coal * coal_drift
        year["price_index"] = index
        years.append(year)
    return pd.concat(years, ignore_index=True)


def coal_and_gas(random: np.random.Generator) -> pd.DataFrame:
    """Three markets in which coal mostly runs cheaper than gas, so that plants with dear fuel stand idle more."""
    # Each region's prices of coal and gas (a MMBtu) and of power (a MWh), and its numbers of each kind of plant.
    markets = {
        "Northmarch": (1.9, 6.4, 68.0, (10, 8, 2)),
        "Midmarch": (2.3, 5.5, 62.0, (7, 11, 2)),
        "Southmarch": (2.6, 4.6, 56.0, (5, 13, 2)),
    }
    # Fuel, kind, and the typical capacity, heat rate and capacity factor.
    kinds = (
        ("coal", "steam", 1100, 10.4, 0.58),
        ("gas", "combined cycle", 750, 7.4, 0.5),
        ("gas", "turbine", 300, 11, 0.1),
    )
    rows = []
    for region, (coal, gas, power, counts) in markets.items():
        for (fuel, kind, size, usual_rate, usual_load), count in zip(kinds, counts, strict=True):
            usual_price, factor = (coal, COAL_FACTOR) if fuel == "coal" else (gas, GAS_FACTOR)
            for spread in np.exp(random.normal(size=(count, 6)) * [0.4, 0.07, 0.15, 0.12, 0.02, 0.15]):
                capacity, heat_rate, price = np.array([size, usual_rate, usual_price]) * spread[:3]
                load = min(0.85, usual_load * spread[3] / (spread[1] * spread[2]))
                generation = capacity * 8760 * load
                rows.append(
                    {
                        "region": region,
                        "fuel_type": fuel,
                        "kind": kind,
                        "capacity_mw": capacity,
                        "operating_hours": min(8760, 8760 * load**0.6 * spread[5]),
                        "fuel_mmbtu": generation * heat_rate,
                        "generation_mwh": generation,
                        "co2_short_tons": generation * heat_rate * factor * spread[4],
                        "wholesale_price_usd_per_mwh": power,
                        "fuel_price_usd_per_mmbtu": price,
                    }
                )
    table = pd.DataFrame(rows).sample(frac=1, random_state=random).reset_index(drop=True)
    table.insert(0, "plant", plant_names(len(table), random))
    table.insert(0, "plant_id", [f"S{number:03}" for number in range(1, len(table) + 1)])
    return table


def teaching() -> pd.DataFrame:
    """Ten plants in round numbers. Some waste fuel, some burn dirtier fuel, and some do both."""
    rows = [
        ("Acorn", "Northmarch", 250, 10, 1.0, 0.8, 120, 5.0),
        ("Birch", "Southmarch", 400, 20, 1.5, 2.2, 90, 3.0),
        ("Cedar", "Northmarch", 500, 25, 3.0, 1.8, 110, 6.0),
        ("Dogwood", "Southmarch", 700, 35, 3.0, 3.6, 100, 2.5),
        ("Elm", "Northmarch", 800, 40, 4.5, 4.0, 130, 4.0),
        ("Fir", "Southmarch", 1000, 50, 5.5, 3.8, 100, 7.0),
        ("Ginkgo", "Northmarch", 1100, 60, 5.0, 6.4, 80, 3.5),
        ("Hazel", "Southmarch", 1200, 70, 7.0, 6.0, 110, 4.5),
        ("Ironwood", "Northmarch", 1400, 80, 6.5, 8.6, 70, 8.0),
        ("Juniper", "Southmarch", 1500, 90, 8.0, 9.0, 100, 5.0),
    ]
    totals = ["fuel_mmbtu", "generation_mwh", "co2_short_tons"]
    prices = ["electricity_price_usd_per_mwh", "fuel_price_usd_per_mmbtu"]
    table = pd.DataFrame(rows, columns=["plant", "region", "capacity_mw", *totals, *prices])
    table[totals] *= 1e6
    return table


def regions(random: np.random.Generator) -> pd.DataFrame:
    """Forty regions over three years, with no fuel. Emissions help to make GDP, as labour and capital do."""
    names = sorted(
        f"{side} {creature}land" for side in ("East", "North", "South", "West") for creature in CREATURES.split()[:10]
    )
    count = len(names)
    coast = random.random(count) < 0.5
    labour = np.exp(random.normal(np.log(2000), 0.45, count))
    capital = 0.2 * labour * np.exp(random.normal(0.15 * coast, 0.3))
    emissions = 0.4 * capital**0.6 * (0.2 * labour) ** 0.4 * np.exp(random.normal(-0.3 * coast, 0.35))
    waste, years = abs(random.normal(0, 0.12, count)), []
    for step in range(3):
        labour, capital, emissions = (
            each * np.exp(random.normal(growth, 0.02, count))
            for each, growth in ((labour, 0.005), (capital, 0.03), (emissions, -0.01))
        )
        waste *= np.exp(random.normal(-0.05, 0.15, count))
        gdp = 0.33 * 1.015**step * labour**0.5 * capital**0.25 * emissions**0.22
        gdp *= np.exp(random.normal(0, 0.03, count) - waste)
        columns = {
            "Region": names,
            "Year": 2020 + step,
            "Coast": np.where(coast, "coastal", "inland"),
            "Labour (thousand persons)": labour,
            "Capital (billion USD)": capital,
            "GDP (billion USD)": gdp,
            "CO2 (million tonnes)": emissions,
            "Wage (USD/person)": (0.5e6 * gdp / labour * np.exp(random.normal(0, 0.05, count))).round(-1),
        }
        years.append(pd.DataFrame(columns))
    return pd.concat(years, ignore_index=True)


def write(table: pd.DataFrame, path: Path) -> None:
    whole = ["capacity_mw", "operating_hours", "fuel_mmbtu", "generation_mwh", "co2_short_tons"]
    table = table.round(dict.fromkeys(whole, 0) | {"so2_short_tons": 1, "nox_short_tons": 1}).round(2)
    table = table.astype({column: int for column in whole if column in table})
    table.assign(simulated="yes").to_csv(path, index=False, lineterminator="\n")


def main(folder: Path) -> None:
    write(fleet(71, np.random.default_rng(SEED)), folder / "simulated_coal.csv")
    write(coal_and_gas(np.random.default_rng(SEED + 2)), folder / "simulated_coal_and_gas.csv")
    write(teaching(), folder / "simulated_teaching.csv")
    write(panel(np.random.default_rng(SEED + 1)), folder / "simulated_panel.csv")
    write(regions(np.random.default_rng(SEED + 3)), folder / "simulated_regions.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)

"""The studies and the cash model, beside one estimate of 71 plants."""

import pandas as pd

import macq
from benchmarks.measure import DATA, row, seconds, table
from benchmarks.speed import fresh_grid, plants
from macq.export.cash import carbon_record


def studies():
    table("Studies on 71 plants", "Study", "`bp`", "`jd`")
    results = {key: macq.estimate(plants(71), key) for key in ("bp", "jd")}
    for name, study in {
        "`macq.sweep`": macq.sweep,
        "100 subsamples": macq.stability,
        "Leaving out each plant": macq.influence,
    }.items():
        times = [(seconds(lambda s=study, r=result: s(r), most=1), fresh_grid(key)) for key, result in results.items()]
        row(name, *(f"{time:.1f} s ({time / grid:.0f} estimates)" for time, grid in times))


def in_cash():
    table("The cash model", "Plants", "Two prices and a cap", "Every table, with the curve")
    national, grid = pd.read_csv(DATA / "us_fossil_2021.csv"), fresh_grid("bp")
    for copies in (1, 10):
        fleet = macq.read_plants(pd.concat([national.drop(columns="plant_id")] * copies, ignore_index=True))

        def found(fleet=fleet):
            return macq.carbon(fleet, [20, 70], cut=0.05, region="state")

        times = seconds(lambda: ((each := found()).prices, each.cap)), seconds(lambda: carbon_record(found()))
        row(f"{len(fleet):,}", *(f"{time:.2f} s ({time / grid:.2f} estimates)" for time in times))

"""The studies on 71 plants, beside one estimate."""

import macq
from benchmarks.measure import row, seconds, table
from benchmarks.speed import fresh_grid, plants
from macq.studies.sweep import coarse_to_fine


def studies():
    table("Studies on 71 plants", "Study", "`bp`", "`jd`")
    results = {key: macq.estimate(plants(71), key) for key in ("bp", "jd")}
    for name, study in {
        "A sweep's first picture": lambda result: next(coarse_to_fine(result)),
        "The whole sweep": macq.sweep,
        "100 subsamples": macq.stability,
        "Leaving out each plant": macq.influence,
    }.items():
        times = [(seconds(lambda s=study, r=result: s(r), most=1), fresh_grid(key)) for key, result in results.items()]
        row(name, *(f"{time:.1f} s ({time / grid:.0f} estimates)" for time, grid in times))

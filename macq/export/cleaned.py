"""The cleaned table. Its headers carry roles and units, so that it reads back the same with no options."""

from __future__ import annotations

from itertools import product
from typing import Any

import pandas as pd

from macq.data.plants import Plants
from macq.data.roles import PRICE_OF, TAGGED
from macq.data.spelling.nouns import PLANT
from macq.wording import unique_name


def cleaned_table(plants: Plants) -> pd.DataFrame:
    own = {
        "plant" if plants.noun == PLANT else f"plant: {plants.noun}": plants.names,
        "plant_id": plants.ids,
        "year": plants.years,
    }
    columns: dict[str, Any] = {header: values for header, values in own.items() if values is not None}
    roles = {
        "input": plants.inputs,
        "fuel": plants.fuels,
        "output": plants.outputs,
        "emissions": plants.emissions,
    }
    for role, variables in roles.items():
        for v in variables:
            columns[f"{role}: {v.name} ({v.unit})"] = v.values
            if v.price is not None:
                columns[f"{PRICE_OF.get(role, 'input_price')}: {v.name} ({plants.currency}/{v.unit})"] = v.price
    if plants.emission_factors is not None:
        for (f, fuel), (p, pollutant) in product(enumerate(plants.fuels), enumerate(plants.emissions)):
            header = f"emission_factor: {pollutant.name} from {fuel.name} ({pollutant.unit}/{fuel.unit})"
            columns[header] = plants.emission_factors[:, f, p]
    for header in plants.labels.columns:
        name = f"label {header}" if TAGGED.fullmatch(header) else header
        columns[unique_name(name, [*columns, *own])] = plants.labels[header].to_numpy()
    return pd.DataFrame(columns | ({"simulated": "yes"} if plants.simulated else {}))


def template() -> pd.DataFrame:
    """Headers that macq recognises, over one invented row to overwrite."""
    example = {
        "Plant": "Example (overwrite this row)",
        "State": "XX",
        "Capacity (MW)": 800,
        "Operating hours": 12_000,
        "Fuel (MMBtu)": 40_000_000,
        "Net generation (MWh)": 3_900_000,
        "CO2 (short tons)": 4_100_000,
        "Electricity price ($/MWh)": 110,
        "Fuel price ($/MMBtu)": 2.5,
    }
    return pd.DataFrame([example])

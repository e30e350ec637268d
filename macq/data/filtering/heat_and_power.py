"""A label for the plants that also make heat, by which a filter can leave them out."""

from __future__ import annotations

from macq.data.table import Table

COMBINED = "Combined heat and power"
_ROUNDING = 0.99


def with_heat_and_power_labelled(table: Table) -> Table:
    """Where the table has the fuel for electricity beside the total that is in use."""
    total, for_power = table.roles["fuel"], table.roles.fuel_for_power
    if len(total) != 1 or for_power in (None, *total) or COMBINED in table.text:
        return table
    fuel = table.readable([*total, str(for_power)])
    if fuel.shape[1] < 2 or not (makes_heat := fuel[for_power] < _ROUNDING * fuel[total[0]]).any():
        return table
    # A filter must not part a combined cycle's turbines, of which one has the fuel and the other only output.
    if plant := table.roles.one("id") or table.roles.one("plant"):
        at_any_unit = makes_heat.groupby([table.text[plant], table.years]).transform("any")
        makes_heat = makes_heat.where(table.text[plant] == "", at_any_unit)
    return table.with_column(COMBINED, makes_heat.map({True: "yes", False: "no"}))

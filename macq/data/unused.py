"""What a user said about reading a table, and that acts on nothing in it."""

from __future__ import annotations

from collections.abc import Iterator

from macq.data.preparing import Prepared, header_or_role
from macq.data.recipe import Recipe
from macq.data.roles import ESSENTIAL
from macq.data.table import quoted
from macq.errors import Advice


def unused_options(prepared: Prepared, recipe: Recipe) -> Iterator[str]:
    """A note for each. Units and prices have theirs from `Measures`, which alone knows what it used."""
    table, roles = prepared.table, prepared.roles
    always_sum = [table.header(name, mend="always_sum") for name in recipe.always_sum]
    if always_sum and not recipe.group_by:
        yield Advice(f"Summing {quoted(always_sum)} goes unused: no rows are summed up to plants.", "group_by")
    elif idle := [each for each in always_sum if each not in roles.of(*ESSENTIAL, "input") or each in table.joined_on]:
        yield f"Summing {quoted(idle)} goes unused: only the table's own output, fuel, emissions and inputs can be."
    if recipe.deflator and (header := roles.one("deflator")):
        yield f'The column "{header}" goes unused: the price index is the typed one.'
    for role, price in (("fuel", "fuel_price"), ("output", "electricity_price")):
        if price in recipe.prices and not roles[role]:
            yield f"The typed {price.replace('_', ' ')} goes unused: the table has no {role}."
    for condition in (each for each in recipe.filters if not each.is_proposed):
        header = header_or_role(table, roles, condition.header, "where")
        whole = prepared.whole
        if header in whole.text and (lacking := condition.lacking_in(whole.words(header), whole.kept_apart)):
            yield Advice(f'The filter on {quoted(lacking)} goes unused: no row has that in "{header}".', "where")

"""What one action does to a year's facts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.schema import columns
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.dataset.tables.plans import ActionRow
from ges_core.energies import ENERGIES, base_fuel, usual_units
from ges_core.grouping import grouped
from ges_core.language import Text
from ges_core.measures import convert, converts
from ges_core.methods.amounts import amount_of
from ges_core.methods.consumption import annualized, days_covered, meter
from ges_core.names import Names, fold
from ges_core.trace import Constant, Term
from ges_core.vocabulary import VEHICLES

_NAMED = ("source", "group", "facility")
_SELECTORS = (*_NAMED, "use", "energy", "vehicle")

_NOTHING = Text(
    'the action "{action}" selects no row of {year}: none has {criteria}. Correct or empty one of these cells.',
    "l'action « {action} » ne sélectionne aucune ligne de {year} : aucune n'a {criteria}. Corrigez ou videz l'une de "
    "ces cellules.",
)
_CRITERION = Text('{column} "{value}"', "{column} « {value} »")
_CLOSEST = Text('{error} Did you mean "{name}"?', "{error} Vouliez-vous dire « {name} » ?")
_NOTHING_TO_SWITCH = Text(
    'the action "{action}" selects no other energy to replace with {energy}. A switch acts on rows of the table '
    "energy: select some, or write a reduction alone.",
    "l'action « {action} » ne sélectionne aucune autre énergie à remplacer par « {energy} ». Un remplacement porte sur "
    "des lignes de la table energie : sélectionnez-en, ou écrivez seulement une réduction.",
)
_NO_HEAT = Text(
    "no heating value is known for {energy} in {unit}, so the switch cannot be calculated. Give it in GJ, or write "
    "the action as a reduction.",
    "aucun pouvoir calorifique n'est connu pour « {energy} » en {unit} ; le remplacement ne peut donc pas être "
    "calculé. "
    "Donnez la quantité en GJ, ou écrivez l'action comme une réduction.",
)
_LEFT = Text("Part left by the action", "Part laissée par l'action")
_NEW_ENERGY = Text("Energy after the switch", "Énergie après le remplacement")


def apply(action: ActionRow, rows: Sequence[ActivityRow], base_year: int) -> list[ActivityRow]:
    """The rows after the action. Raises DataError when it selects none, or cannot be calculated."""
    chosen = [row for row in rows if all(_matches(action, name, row) for name in action.given(*_SELECTORS))]
    if not chosen:
        raise _selects_nothing(action, rows, base_year)
    part = action.cell("reduction") if action.given("reduction") else Constant(1.0, "%")
    left = (1 - part).named(_LEFT, "%")
    if action.switch_to is None:
        changed = {id(row): list(_reduced(row, left, retired=left.value == 0)) for row in chosen}
    else:
        changed = _switched(action, chosen, rows, part, left)
    return [each for row in rows for each in changed.get(id(row), (row,))]


def _matches(action: ActionRow, name: str, row: ActivityRow) -> bool:
    wanted: str = getattr(action, name)
    if name == "use":
        return row.placed_use == wanted
    found = getattr(row, "vehicle_class" if name == "vehicle" and isinstance(row, EnergyRow) else name, None)
    if not isinstance(found, str):
        return False
    if name == "energy":
        return wanted in (found, base_fuel(found))
    if name == "vehicle" and wanted != found:
        # Only the table of registrations tells a bus from a truck.
        heavy = VEHICLES.get(wanted) == found and isinstance(row, EnergyRow)
        return heavy or (wanted == "light" and found in ("car", "light_truck"))
    return fold(found) == fold(wanted)


def _selects_nothing(action: ActionRow, rows: Sequence[ActivityRow], year: int) -> Exception:
    given = action.given(*_SELECTORS)
    unmet = [name for name in given if not any(_matches(action, name, row) for row in rows)]
    criteria = [_CRITERION.format(column=action.header(name), value=_shown(action, name)) for name in unmet or given]
    message = _NOTHING.format(action=action.action, year=year, criteria=criteria)
    if unmet and unmet[0] in _NAMED:
        known = Names((name, name) for row in rows if isinstance(name := getattr(row, unmet[0], None), str) and name)
        if closest := known.closest(getattr(action, unmet[0])):
            message = _CLOSEST.format(error=message, name=closest)
    return action.error("no_selection", message, next(iter(unmet or given), None))


def _shown(action: ActionRow, name: str) -> Text | str:
    choices = columns(ActionRow)[name].choices
    value: str = getattr(action, name)
    return choices.label(value) if choices and value in choices else value


def _reduced(row: ActivityRow, left: Term, *, retired: bool) -> Iterator[ActivityRow]:
    if isinstance(row, EnergyRow) and row.air_conditioned:
        if not retired:  # a vehicle that burns less still has its air conditioner: a row with no fuel keeps it
            unit = usual_units(row.energy)[0]
            yield row.changed(quantity=0.0, unit=unit, measured=Constant(0.0, unit), annualize=False)
        row = row.changed(air_conditioned=False)
    yield row.scaled(left)


def _switched(
    action: ActionRow, chosen: Sequence[ActivityRow], rows: Sequence[ActivityRow], part: Term, left: Term
) -> dict[int, list[ActivityRow]]:
    old = [row for row in chosen if isinstance(row, EnergyRow) and row.energy != action.switch_to]
    if not old:
        message = _NOTHING_TO_SWITCH.format(action=action.action, energy=ENERGIES.label(action.switch_to or ""))
        raise action.error("no_selection", message, "switch_to")
    partial = grouped((row for row in rows if isinstance(row, EnergyRow) and row.annualize), meter)
    days = {meter(same[0]): days_covered(same) for same in partial}
    return {
        id(row): [
            *_reduced(row, left, retired=False),
            _replacement(action, row, annualized(amount_of(row), row, days.get(meter(row), 0)), part),
        ]
        for row in old
    }


def _replacement(action: ActionRow, row: EnergyRow, amount: Term, part: Term) -> EnergyRow:
    energy = action.switch_to or ""
    heat = convert(amount, "GJ", row.energy)
    if heat is None:
        raise action.error(
            "missing_factor", _NO_HEAT.format(energy=ENERGIES.label(row.energy), unit=amount.unit), "energy"
        )
    if not any(converts("GJ", unit, energy) for unit in usual_units(energy)):
        about = {"energy": ENERGIES.label(energy), "unit": usual_units(energy)[0]}
        raise action.error("missing_factor", _NO_HEAT.format(**about), "switch_to")
    needed = heat * part / action.cell("efficiency_ratio") if action.given("efficiency_ratio") else heat * part
    # The row is the action's, so that a missing factor is shown on the row that asks for it.
    new = row.changed(
        location=action.location,
        energy=energy,
        quantity=needed.value,
        unit="GJ",
        measured=needed.named(_NEW_ENERGY, "GJ"),
        weights=(),
        share=None,
        annualize=False,
        air_conditioned=False,
    )
    for _, problem in new.problems():
        raise action.error("bad_value", problem, "switch_to")
    return new

"""Keys and values checked against a model: the settings, `[report]`, a protocol's options."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar, cast

from ges_core.dataset.loading.cells import find_style
from ges_core.dataset.loading.drafts import Draft
from ges_core.dataset.loading.fields import field_names, specs
from ges_core.dataset.loading.headers import Slot, read_header
from ges_core.dataset.loading.log import Log, suggestion
from ges_core.dataset.loading.mappings import as_cell
from ges_core.dataset.loading.texts import is_blank, text_of
from ges_core.dataset.schema import Row
from ges_core.findings import Finding
from ges_core.language import Text
from ges_core.origins import Origin
from ges_core.reading.sheets import Value

R = TypeVar("R", bound=Row)

_UNKNOWN = Text(
    'the setting "{key}" is not known here, and has no effect.{hint} The settings here are: {keys}.',
    "le paramètre « {key} » n'est pas connu ici, et reste sans effet.{hint} Les paramètres sont ici : {keys}.",
)
_TWICE = Text(
    '"{one}" and "{other}" are the same setting. Keep one.',
    "« {one} » et « {other} » sont le même paramètre. Gardez-en un seul.",
)
_NOT_A_VALUE = Text(
    "this setting takes one value, not a section. Write it as {key} = value.",
    "ce paramètre prend une seule valeur, et non une section. Écrivez-le ainsi : {key} = valeur.",
)


def read_options(model: type[R], values: Mapping[str, object], origin: Origin) -> tuple[R | None, list[Finding]]:
    """The options, or None when one is wrong; and all that was found."""
    log = Log()
    options = draft_options(model, values, origin, log).record()
    return cast("R | None", options), list(log.findings())


def draft_options(
    model: type[Row], values: Mapping[str, object], origin: Origin, log: Log, places: Mapping[str, Origin] | None = None
) -> Draft:
    """`places` gives the row of each key, where it is known."""
    headers: dict[str, str] = {}
    draft = Draft(model, origin, headers, log)
    cells: dict[Slot, Value] = {}
    for key, value in values.items():
        slot, place = read_header(text_of(key), model), (places or {}).get(key, origin)
        if slot is None or slot.field not in specs(model):
            keys = [spec.label for spec in specs(model).values()]
            hint = suggestion(field_names(model).closest(key))
            log.warn("unknown_setting", _UNKNOWN.format(key=key, hint=hint, keys=keys), place)
        elif slot.field in headers:
            draft.refuse(slot.field, "invalid_setting", _TWICE.format(one=headers[slot.field], other=key))
        elif not is_blank(cell := as_cell(value)):
            headers[slot.field], draft.inherited[slot.field] = key, place
            if isinstance(value, dict):
                draft.refuse(slot.field, "invalid_setting", _NOT_A_VALUE.format(key=key))
            else:
                cells[slot] = cell
    _read(draft, cells)
    return draft


def _read(draft: Draft, cells: Mapping[Slot, Value]) -> None:
    mark = next((text_of(cell) for slot, cell in cells.items() if slot.field == "decimal"), None)
    style = find_style({slot: [cell] for slot, cell in cells.items()}, decimal=mark if mark in (",", ".") else None)
    for slot, cell in cells.items():
        with draft.reading(slot.field):
            value = style.read(slot, cell)
            prose = slot.spec.kind == "text" and slot.spec.choices is None and slot.field != "name"
            draft.values[slot.field] = text_of(cell, lines=True) if prose else value
    draft.settle_units()

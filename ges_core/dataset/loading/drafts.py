"""A row on its way to a record: its cells read, their units settled, then its model's rules applied."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from pydantic import ValidationError

from ges_core.dataset.loading.cells import Measure
from ges_core.dataset.loading.fields import specs
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.refusals import missing, out_of_bounds
from ges_core.dataset.loading.written_units import agreed, size_in_column, split_price
from ges_core.dataset.schema import Row
from ges_core.energies import usual_units
from ges_core.language import Text
from ges_core.origins import Origin
from ges_core.reading.faults import CellError
from ges_core.units import UnitError

_IN_THE_ROWS_UNIT = frozenset({"quantity", "co2", "ch4", "n2o", "co2e"})
_BOTH = Text("{first} {second}", "{first} {second}")


@dataclass
class Draft:
    model: type[Row]
    origin: Origin
    headers: Mapping[str, str]
    log: Log
    values: dict[str, object] = field(default_factory=dict)
    inherited: dict[str, Origin] = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)
    """The fields whose error has been given."""
    hints: dict[str, Text] = field(default_factory=dict)
    """What to add to an error about a field that has no value."""

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            self.refuse(name, error.code, error.message)
        except UnitError as error:
            self.refuse(name, "invalid_calculation" if name == "calculation" else "invalid_unit", error.message)

    def refuse(self, name: str, code: str, message: Text) -> None:
        if name in self.hints and name not in self.values:
            message = _BOTH.format(first=message, second=self.hints[name])
        spec = specs(self.model).get(name)
        header = self.headers.get(name) or (" / ".join(dict.fromkeys((spec.column.french, name))) if spec else None)
        self.log.error(code, message, self.inherited.get(name, self.origin), column=header)
        self.faulty.add(name)

    def settle_units(self) -> None:
        """Brings each number to its column's unit. A unit written with a quantity or a price becomes the row's."""
        fields = specs(self.model)
        of_row = str(self.values.pop("unit", ""))
        claims = [of_row]
        for name, value in list(self.values.items()):
            if isinstance(value, Measure):
                del self.values[name]
                with self.reading(name):
                    self.values[name] = self._settled(name, value, claims)
        if "unit" in fields and any(claims):
            with self.reading("unit"):
                self.values["unit"] = agreed(claims)

    def _settled(self, name: str, measure: Measure, claims: list[str]) -> float:
        fields = specs(self.model)
        units, wanted = measure.units, ""
        if "unit" not in fields:  # a unit column that the table does not have is for its amounts
            units = (*units, claims[0]) if fields[name].column.unit else units
        elif name in _IN_THE_ROWS_UNIT and not fields[name].column.unit:
            claims.extend(units)
            return measure.number
        elif name == "price":
            claims.extend(split_price(unit)[1] for unit in units)
            units = tuple(split_price(unit)[0] for unit in units)
        if name == "l_per_100km":
            wanted = f"{usual_units(str(self.values.get('energy', '')))[0]}/100 km"
        return measure.number * size_in_column(units, fields[name], wanted)

    def record(self) -> Row | None:
        """None when anything is wrong; the log then says what."""
        known = {"location": self.origin, "headers": self.headers, "inherited": self.inherited}
        try:
            record = self.model.model_validate({**self.values, **known})
        except ValidationError as invalid:
            self._explain(invalid)
            return None
        if not self.faulty:
            for name, message in record.problems():
                self.refuse(name, "invalid_row", message)
        return None if self.faulty else record

    def _explain(self, invalid: ValidationError) -> None:
        for error in invalid.errors():
            name = str(error["loc"][0]) if error["loc"] else ""
            spec = specs(self.model).get(name)
            if name in self.faulty:
                continue
            if error["type"] == "missing" and spec:
                self.refuse(name, "missing_value", missing(spec, has_column=name in self.headers))
            else:
                self.refuse(name, "invalid_value", out_of_bounds(error, spec))

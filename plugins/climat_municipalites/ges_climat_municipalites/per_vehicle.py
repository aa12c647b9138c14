"""What one vehicle of a class emits in the province."""

from __future__ import annotations

from pathlib import Path

from ges_core import Context, Parameters, RegistrationRow, Term, Text

_QUEBEC = Parameters(Path(__file__).parent / "quebec_transport.toml")
_BUSES = ("bus", "school_bus")
_CLASSES = {
    "light": Text("light vehicles, {year}", "véhicules légers, {year}"),
    "heavy": Text("heavy vehicles, {year}", "véhicules lourds, {year}"),
    "motorcycle": Text("motorcycles, {year}", "motocyclettes, {year}"),
    "off_road": Text("off-road vehicles, {year}", "véhicules hors route, {year}"),
}

_EACH = Text("{gas} per vehicle", "{gas} par véhicule")
_UNLIKELY = 30
_ODD_FIGURES = Text(
    "the province's figures give {each} t per vehicle, where about {usual} t is usual. Check that its emissions are in "
    "tonnes, and not in kilotonnes.",
    "les chiffres de la province donnent {each} t par véhicule, alors qu'environ {usual} t sont habituelles. Vérifiez "
    "que ses émissions sont en tonnes, et non en kilotonnes.",
)
_OTHER_YEAR = Text(
    "Québec's emissions per vehicle: there is no figure for {year}, so that of {used} applies.",
    "émissions par véhicule du Québec : il n'y a pas de valeur pour {year} ; celle de {used} s'applique.",
)


def per_vehicle(context: Context, row: RegistrationRow, vehicle: str) -> dict[str, Term]:
    """Tonnes by gas. Buses and "other" vehicles borrow the figures given for the class that stands for them."""
    stands_for = "heavy" if vehicle in _BUSES else vehicle
    lenders = [other for other in context.rows(RegistrationRow) if other.vehicle == stands_for != row.vehicle]
    given = [other for other in ([row] if row.province_count else lenders) if other.province_count]
    name = "light" if stands_for in ("car", "light_truck") else stands_for
    if given:
        stated = max(given, key=lambda other: (other.province_count, other.province_co2e))
        each = stated.cell("province_co2e") / stated.cell("province_count")
        _doubt(context, stated, each.value, name)
        return {"CO2e": each.named(_EACH.format(gas="CO2e"), "t")}
    return _quebec(context, row, name)


def _doubt(context: Context, row: RegistrationRow, each: float, name: str) -> None:
    """The National Inventory Report prints kilotonnes, which are easily copied as tonnes."""
    if years := _QUEBEC.keys(f"vehicles.{name}"):
        usual = _QUEBEC[f"CO2.{name}.{years[-1]}"].value / _QUEBEC[f"vehicles.{name}.{years[-1]}"].value
        if not usual / _UNLIKELY < each < usual * _UNLIKELY:
            context.report("outlier", "warning", _ODD_FIGURES.format(each=each, usual=round(usual, 1)), [row])


def _quebec(context: Context, row: RegistrationRow, name: str) -> dict[str, Term]:
    year = min(map(int, _QUEBEC.keys(f"vehicles.{name}")), key=lambda known: abs(known - context.factor_year))
    if year != context.factor_year:
        context.report("factor_year", "note", _OTHER_YEAR.format(year=context.factor_year, used=year), [row])
    of = _CLASSES[name].format(year=year)
    vehicles = _QUEBEC.get(f"vehicles.{name}.{year}", of=of)
    return {
        gas: (_QUEBEC.get(f"{gas}.{name}.{year}", of=of) / vehicles).named(_EACH.format(gas=gas), "t")
        for gas in ("CO2", "CH4", "N2O")
    }

"""A third party's protocol with one calculator and nothing else: no template, and no code for any analysis."""

from ges_core import Calculator, EnergyRow, Inventory, Plugins, Protocol, Sector, Text, combustion, hookimpl

HEATING = Sector(Inventory("campus", Text("Campus", "Campus")), "heating", Text("Heating", "Chauffage"), ("energy",))


def calculate(context):
    for emission in combustion(context, context.rows(EnergyRow, "building")):
        yield context.line(emission, HEATING)


class Stranger:
    @hookimpl
    def ges_protocols(self):
        boundary = Text("Buildings only.", "Les bâtiments seulement.")
        return [
            Protocol(
                name="stranger", title=Text("Stranger", "Inconnu"), boundary=boundary, sectors=(HEATING,), gwp="AR6"
            )
        ]

    @hookimpl
    def ges_calculators(self):
        return [Calculator("stranger", calculate)]


PLUGINS = Plugins(Stranger())
PROTOCOLS = [protocol.name for protocol in PLUGINS.protocols]

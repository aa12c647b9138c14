"""Invented, seeded inputs. Each is written row by row, so that the measuring process stays small."""

from __future__ import annotations

import datetime as dt
import random
import shutil
from pathlib import Path

VILLE = Path(__file__).parents[1] / "examples" / "ville"
MUNICIPALITY = "66023"

_FLEET = (("essence", "automobile"), ("essence", "camion léger"), ("diesel", "camion lourd"), ("diesel", "hors route"))
_SAAQ_COLUMNS = (
    "AN NOSEQ_VEH CLAS TYP_VEH_CATEG_USA MARQ_VEH MODEL_VEH ANNEE_MOD MASSE_NETTE NB_CYL CYL_VEH NB_ESIEU_MAX "
    "COUL_ORIG TYP_CARBU REG_ADM MRC CG_FIXE"
)
_SAAQ_KINDS = (
    *[("PAU", "AU", "E")] * 12,
    ("PAU", "AU", "L"),
    ("BCA", "CA", "D"),
    ("PMC", "MC", "E"),
    ("HMN", "MN", "E"),
)


def purchases(folder: Path, rows: int, vehicles: int) -> Path:
    """A fuel card's year, in no order of vehicle or date."""
    folder.mkdir()
    (folder / "inventaire.toml").write_text('nom = "Flotte inventée"\nannee = 2023\n', encoding="utf-8")
    draw = random.Random(1)
    days = [dt.date(2023, 1, 1) + dt.timedelta(day) for day in range(365)]
    fleet = [f"V{number:04},flotte,{','.join(_FLEET[number % 4])},{2005 + number % 18}" for number in range(vehicles)]
    with (folder / "energie.csv").open("w", encoding="utf-8") as file:
        file.write("source,usage,énergie,véhicule,année modèle,date,quantité,unité\n")
        for _ in range(rows):
            file.write(f"{draw.choice(fleet)},{draw.choice(days)},{draw.uniform(20, 120):.2f},L\n")
    return folder


def vehicles_on_the_road(path: Path, rows: int) -> Path:
    """In the SAAQ's layout. One vehicle in eight is the municipality's, about Montréal's share."""
    draw = random.Random(1)
    with path.open("w", encoding="utf-8-sig") as file:
        file.write(",".join(f'"{name}"' for name in _SAAQ_COLUMNS.split()) + "\n")
        for number in range(rows):
            usage, kind, fuel = draw.choice(_SAAQ_KINDS)
            code = MUNICIPALITY if number % 8 == 0 else f"{draw.randrange(1100) * 59 + 1000:05}"
            file.write(
                f'2022,"2022_{number:010}","{usage}","{kind}","MARQU","MODEL",{2000 + number % 23},1450,"4",2000,,'
                f'"BLE","{fuel}","Région inventée (01)","MRC inventée (13 )","{code}"\n'
            )
    return path


def towns(folder: Path, count: int) -> list[Path]:
    return [Path(shutil.copytree(VILLE, folder / f"ville-{number:04}")) for number in range(count)]

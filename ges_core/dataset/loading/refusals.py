"""What pydantic refuses, said in plain words."""

from __future__ import annotations

from pydantic_core import ErrorDetails

from ges_core.dataset.loading.fields import Spec
from ges_core.language import Text

_CHOICES_SHOWN = 30

_EMPTY = Text(
    "this value is empty, and is required. {help}{choices}",
    "cette valeur est vide, et elle est requise. {help}{choices}",
)
_ABSENT = Text('"{name}" is required: add it. {help}{choices}', "« {name} » est requis : ajoutez-le. {help}{choices}")
_ONE_OF = Text(" Write one of: {choices}.", " Écrivez l'une de ces valeurs : {choices}.")
_PERCENT = Text("{value} %", "{value} %")
_BOUNDS = {
    "ge": Text("{value} is too small. Write {bound} or more.", "{value} est trop petit. Écrivez {bound} ou plus."),
    "gt": Text("{value} is too small. Write more than {bound}.", "{value} est trop petit. Écrivez plus de {bound}."),
    "le": Text("{value} is too large. Write {bound} or less.", "{value} est trop grand. Écrivez {bound} ou moins."),
    "lt": Text("{value} is too large. Write less than {bound}.", "{value} est trop grand. Écrivez moins de {bound}."),
}
_REFUSED = Text('"{value}" is not accepted here. {help}', "« {value} » n'est pas accepté ici. {help}")
_RULE = Text("{rule}", "{rule}")


def missing(spec: Spec, *, has_column: bool) -> Text:
    labels = [spec.choices.label(key) for key in spec.choices] if spec.choices else []
    choices = _ONE_OF.format(choices=labels) if 0 < len(labels) <= _CHOICES_SHOWN else ""
    return (_EMPTY if has_column else _ABSENT).format(name=spec.label, help=spec.column.help, choices=choices)


def out_of_bounds(error: ErrorDetails, spec: Spec | None) -> Text:
    context = error.get("ctx", {})
    for name, message in _BOUNDS.items():
        if name in context and spec and isinstance(error["input"], int | float):
            return message.format(value=_figure(error["input"], spec), bound=_figure(context[name], spec))
    if "error" in context or spec is None:  # a plugin's own validator, in its author's words
        return _RULE.format(rule=str(context.get("error", error["msg"])))
    return _REFUSED.format(value=str(error["input"])[:60], help=spec.column.help)


def _figure(value: float, spec: Spec) -> object:
    if spec.kind == "percent":
        return _PERCENT.format(value=value * 100.0)
    return int(value) if spec.kind == "integer" else float(value)

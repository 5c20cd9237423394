"""Plain objects that stand in for a model's unsaved rows, and take a tenth of the time to make.

They have the model's fields, and the properties and methods that the model itself defines. They
cannot be saved and fetch no related row: `Staging` writes them.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

from django.db.models import Model

Row = TypeVar("Row", bound=Model)
# Whatever is borrowed from the model is one of these: its choices are classes.
_BORROWED = (property, FunctionType, type)


class _OnFirstUse:
    """A row's own value, made only if it is read before it is set."""

    def __init__(self, name: str, make: Callable[[], object]) -> None:
        self._name, self._make = name, make

    def __get__(self, row: object, _model: type) -> object:
        value = row.__dict__[self._name] = self._make()
        return value


def stand_in(example: Row, **others: object) -> Callable[..., Row]:
    """A maker of rows that differ from `example` only in the values that it is given.

    `others` are further attributes that they share, such as related rows.
    """
    model = type(example)
    shared = {field.attname: getattr(example, field.attname) for field in model._meta.fields}
    # No two rows may share an identifier, nor a list that one of them might change.
    fresh = {f.attname: f.default for f in model._meta.fields if f.unique and f.has_default()}
    fresh |= {name: each.copy for name, each in shared.items() if isinstance(each, list | dict)}
    shared |= {name: _OnFirstUse(name, make) for name, make in fresh.items()}

    def initialise(self: object, **values: Any) -> None:
        self.__dict__ = values

    borrowed = {name: each for name, each in vars(model).items() if isinstance(each, _BORROWED)}
    own = {"__init__": initialise, "_meta": model._meta, "pk": None}
    return type(model.__name__, (), {**borrowed, **shared, **others, **own})

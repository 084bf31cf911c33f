"""Gives each kind's verbs their own keywords, so that `help` and `inspect.signature` show them.

A kind lists its conditions in two TypedDicts, for one query and for a batch. Type checkers read them from
stubs beside those; at run time the verbs are copies that share the one body, and so cost nothing more.
"""

import inspect
from collections.abc import Callable
from types import FunctionType
from typing import ForwardRef, TypeVar

T = TypeVar("T", bound=type)


def with_conditions(single: type, batch: type) -> Callable[[T], T]:
    def decorate(kind: T) -> T:
        for name, verb in inspect.getmembers_static(kind, inspect.isfunction):
            if not name.startswith("_") and "conditions" in verb.__annotations__:
                setattr(kind, name, _signed(verb, kind, batch if name.endswith("_many") else single))
        return kind

    return decorate


def _as_written(annotation: object) -> object:
    return annotation.__forward_arg__ if isinstance(annotation, ForwardRef) else annotation


def _signed(verb: FunctionType, kind: type, conditions: type) -> FunctionType:
    copy = FunctionType(verb.__code__, verb.__globals__, verb.__name__, verb.__defaults__, verb.__closure__)
    copy.__kwdefaults__ = verb.__kwdefaults__
    copy.__doc__, copy.__annotations__ = verb.__doc__, verb.__annotations__
    signature = inspect.signature(copy)
    own = {name: parameter for name, parameter in signature.parameters.items() if name != "conditions"}
    keywords = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_as_written(annotation)
        )
        for name, annotation in conditions.__annotations__.items()
        if name not in own
    ]
    vars(copy)["__signature__"] = signature.replace(parameters=[*own.values(), *keywords])
    copy.__module__, copy.__qualname__ = kind.__module__, f"{kind.__qualname__}.{verb.__name__}"
    return copy

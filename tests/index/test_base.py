"""`Index` is for annotations, `isinstance` and subclasses, and holds no rows of its own."""

import copy

import pytest

import orthoset
from orthoset import Index, SetIndex


class NoKind(Index):
    pass


@pytest.mark.parametrize("make", [Index, lambda: Index([{"egg"}], ids=["a"]), NoKind])
def test_the_base_class_cannot_be_built(make):
    with pytest.raises(TypeError, match=r"only a base class.*SetIndex") as caught:
        make()
    assert isinstance(caught.value, orthoset.Error)


def test_a_subclass_may_call_every_constructor_above_it():
    class Named:
        def __init__(self, name):
            self.name = name

    class Pantry(SetIndex, Named):
        def __init__(self, rows, name):
            super().__init__(rows)
            super(SetIndex, self).__init__(name)

    pantry = Pantry([{"egg"}], "home")
    assert pantry.name == "home"
    assert (type(twin := copy.copy(pantry)), twin[0]) == (Pantry, {"egg"})

"""The one rule by which two names in a table, such as a turbine's, are the same."""

import unicodedata
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray


def name_key(name: str) -> str:
    """What is left of `name` without its case, its padding and the form of its Unicode."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    # Turkish pairs its dotted and dotless i otherwise than English does, so all four are one.
    folded = folded.replace("i\N{COMBINING DOT ABOVE}", "i")
    folded = folded.replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")
    return " ".join(folded.replace("\N{ZERO WIDTH SPACE}", "").split())


def is_named(text: Any, name: str) -> NDArray[np.bool_]:
    """Which strings of the Arrow array `text` are `name`."""
    encoded = pc.dictionary_encode(text)
    wanted = name_key(name)
    same = [name_key(spelling) == wanted for spelling in encoded.dictionary.to_pylist()]
    return np.array(same, bool)[encoded.indices.to_numpy()]
